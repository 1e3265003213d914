// The exercise with an unknown plant. A lesson's HTML is the same for everyone, so the browser chooses the plant.
// Python is asked only when the student wants that plant's record or its worked answer.
import { showHtml } from "../reading/article.js";
import { answerTo } from "../shell/channel.js";
import { element, problemNotice } from "../shell/dom.js";
import { saveAnswer } from "../shell/sharing.js";
import { field } from "./responses.js";

/** @type {(form: HTMLFormElement) => string} */
const recordOf = (form) => `${form.dataset.key}/${field(form, "draw")?.value}`;
/** @type {(target: EventTarget | null) => HTMLFormElement | null} */
const formOf = (target) => (target instanceof Element ? target.closest("form[data-kind=identify]") : null);

/**
 * In practice and in an exam, a form arrives with its own draw.
 * @type {(form: HTMLFormElement) => boolean}
 */
export const dealsItself = ({ dataset }) => dataset.kind === "identify" && dataset.mode === "lesson";

/**
 * @param {HTMLFormElement} form
 * @param {number} draw
 */
export function deal(form, draw) {
  const shown = field(form, "draw");
  if (!shown || shown.value === String(draw)) return;
  shown.value = String(draw);
  for (const old of form.querySelectorAll(".outcome, .preview, .plant-solution")) old.replaceChildren();
  form.querySelector("details.worked")?.removeAttribute("open");
}

/**
 * The plant has no offset, so the link asks for no means to be removed.
 * @param {HTMLFormElement} form of any kind
 */
export function linkRecord(form) {
  const link = /** @type {HTMLAnchorElement | null} */ (form.querySelector("a[data-open-record]"));
  if (link) link.search = String(new URLSearchParams({ record: recordOf(form), remove: "nothing" }));
}

/** @param {HTMLElement} root holds the forms */
export function listen(root) {
  root.addEventListener("click", ({ target }) => {
    const [form, control] = [formOf(target), /** @type {Element} */ (target).closest("[data-save-record]")];
    if (form && control) download(form, control);
  });
  root.addEventListener("toggle", ({ target }) => {
    const form = formOf(target);
    if (form?.querySelector("details.worked[open]") === target) showSolution(form);
  }, true);
}

/**
 * @param {HTMLFormElement} form
 * @param {Element} control
 */
async function download(form, control) {
  if (control.hasAttribute("aria-busy")) return;
  control.setAttribute("aria-busy", "true");
  const problem = await saveAnswer({ ask: "plant-record", record: recordOf(form) });
  control.removeAttribute("aria-busy");
  form.querySelector(".record-problem")?.replaceChildren(problem ? problemNotice(`Nothing was saved. ${problem}`) : "");
}

/** @param {HTMLFormElement} form */
async function showSolution(form) {
  const [place, record] = [/** @type {HTMLElement | null} */ (form.querySelector(".plant-solution")), recordOf(form)];
  if (!place || place.querySelector("table")) return;
  place.replaceChildren(element("p", { class: "waiting" }, "Working out the answer for your plant…"));
  const { html, problem } = await answerTo({ ask: "plant-solution", record });
  if (record !== recordOf(form)) return;
  if (problem) place.replaceChildren(problemNotice(problem, () => showSolution(form)));
  else showHtml(place, html);
}
