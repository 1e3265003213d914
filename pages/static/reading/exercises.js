// @ts-nocheck
// Sends a response to be marked, shows the mark, and remembers drafts and what is solved.
import { create as createArticle, labShows, noteOtherSettings, openInLab, showHtml } from "./article.js";
import { element, problemNotice } from "../shell/dom.js";
import * as byHand from "./by-hand.js";
import * as storage from "../shell/storage.js";
import { listenToKeys, listenToReadings } from "../tools/typing.js";

export function create(root, channel, signal) {
  const notice = element("p", { class: "notice", role: "status", hidden: true });
  const expiry = element("p", { class: "expiry", hidden: true }, storage.EXPIRY);
  const forms = () => [...root.querySelectorAll("form")];
  const waiting = []; // the channel keeps only the newest request, and none of these may be lost
  const marked = new Map(); // for each form, the response that its outcome is about
  let typed = null; // the form whose answer has changed since it was last typeset
  createArticle(root, null, signal);

  function showProgress() {
    const saved = storage.load();
    for (const form of forms()) {
      const { solved, draft } = saved[form.dataset.key] ?? {};
      const again = form.querySelector("[data-last-try]");
      form.querySelector(".solved").hidden = !solved;
      if (again) [again.hidden, again.dataset.preset] = [!draft, draft ?? ""];
    }
    notice.textContent = storage.notice();
    notice.hidden = !storage.notice();
    expiry.hidden = !(storage.mayExpire() && Object.values(saved).some(({ solved }) => solved));
  }

  function begin() {
    const saved = storage.load();
    root.querySelector("h2").after(notice, expiry);
    for (const form of forms()) {
      if (form.elements.expression) form.elements.expression.value = saved[form.dataset.key]?.draft ?? "";
      if (form.dataset.kind === "number") byHand.resume(form, saved[form.dataset.key]?.draft);
    }
    showProgress();
  }

  function sendNext() {
    if (channel.busy) return;
    if (waiting.length) return channel.ask(waiting.shift());
    if (typed) channel.ask({ exercise: typed.dataset.exercise, response: response(typed), preview: true });
    typed = null;
  }

  root.addEventListener("input", ({ target }) => {
    if (target.form?.dataset.kind === "number") byHand.remember(target.form);
    if (target.name !== "expression") return;
    storage.record(target.form.dataset.key, { draft: target.value });
    typed = target.form;
    sendNext();
  });
  listenToKeys(root, (key) => key.form.elements.expression);
  listenToReadings(root, ({ expression }, { form }) => {
    form.elements.expression.value = expression;
    form.elements.expression.dispatchEvent(new Event("input", { bubbles: true }));
    form.requestSubmit();
  });
  root.addEventListener("submit", (event) => {
    event.preventDefault();
    const form = event.target;
    if (byHand.isRepeatedTap(form)) return;
    const given = response(form);
    const run = form.querySelector("[data-run]");
    if (run && given !== null) openInLab(run.dataset.run, { scroll: false });
    if (form.dataset.kind === "rule") storage.record(form.dataset.key, { draft: String(new URLSearchParams(given)) });
    form.setAttribute("aria-busy", true);
    waiting.push({ exercise: form.dataset.exercise, response: given });
    sendNext();
  });
  storage.watch(showProgress, signal);
  addEventListener("rid-plotted", () => marked.forEach((given, form) => noteMovedLab(form, given)), { signal });
  channel.onanswer = ({ html, right, problem, draw }, { exercise, preview, response: given }) => {
    const form = forms().find(({ dataset }) => dataset.exercise === exercise);
    if (preview) {
      showHtml(form.querySelector(".preview"), response(form).trim() && !problem ? html : "");
    } else {
      if (problem) form.querySelector(".outcome").replaceChildren(problemNotice(problem));
      else showHtml(form.querySelector(".outcome"), html);
      form.setAttribute("aria-busy", false);
      if (Number.isInteger(draw)) byHand.deal(form, draw);
      if (!problem) marked.set(form, JSON.stringify(given));
      else marked.delete(form);
      if (right) storage.record(form.dataset.key, { solved: true });
    }
    sendNext();
  };
  begin();
}

/**
 * @param {HTMLFormElement} form
 * @param {string} given
 */
function noteMovedLab(form, given) {
  const run = form.querySelector("[data-run]");
  const moved = run ? !labShows(run.dataset.run) : ["tune", "rule"].includes(form.dataset.kind) && JSON.stringify(response(form)) !== given;
  noteOtherSettings(form.querySelector(".outcome"), moved && "This result is for earlier settings. The lab has changed since then.");
}

function response(form) {
  const { dataset, elements } = form;
  if (dataset.kind === "number") return byHand.response(form);
  if (dataset.kind === "write") return elements.expression.value;
  if (elements.choice) return elements.choice.value ? Number(elements.choice.value) : null;
  const detail = {};
  dispatchEvent(new CustomEvent("rid-settings-wanted", { detail }));
  return dataset.kind === "rule" ? { ...detail.settings, rule: detail.rule, ...(detail.roles && { roles: detail.roles }) } : detail.settings ?? null;
}
