// The workshop's box, and all that follows from the rule in it. The text lives here, in the address and in a draft.
import { create as createLab } from "../lab/lab.js";
import { openInLab, showHtml } from "../reading/article.js";
import { LONGEST_LINK, readAddress, writeAddress } from "../shell/address.js";
import { Lane } from "../shell/channel.js";
import { problemNotice } from "../shell/dom.js";
import { draftOf, keepDraft } from "../shell/storage.js";
import { offerCode } from "./code.js";
import { numberLines } from "./numbering.js";
import { offerSources } from "./source.js";
import { listenToKeys, listenToReadings } from "./typing.js";

const TYPING_MS = 400; // before the verdict is asked for, and the address written

/**
 * @param {HTMLElement} root
 * @param {Lane} reader
 * @param {AbortSignal} signal
 */
export function create(root, reader, signal) {
  /** @type {(selector: string) => any} */
  const part = (selector) => root.querySelector(selector);
  const [editor, box, undo, file] = [".rid-editor", "[name=rule]", "[name=undo]", "[data-part=file]"].map(part);
  const [read, verdict, place] = [".read", ".verdict", ".rid-lab"].map(part);
  const [judge, race] = [new Lane({ ask: "rule-verdict" }, signal), new Lane({}, signal)];
  const address = readAddress();
  /** @type {Question | null | undefined} */
  let table;
  /** @type {{refresh: () => void} | undefined} */
  let lab;
  /** @type {number | undefined} */
  let timer;
  let [raced, sourced] = ["", false];
  /** @type {Record<string, any> | null} the student's own rule, with the settings that it last had */
  let mine = draftOf("workshop");
  let typed = Boolean(mine); // a rule that only came in a link is not saved
  const renumber = numberLines(box);

  function aim() {
    raced = box.value;
    race.fixed = { ...(file.open && table ? { ...table, ask: "race" } : { ask: "lab", lab: "workshop" }), rule: raced };
  }

  function start() {
    aim();
    if (lab) lab.refresh();
    else lab = createLab(place, race, signal);
  }

  function changed() {
    renumber();
    undo.hidden = !mine || mine.rule === box.value;
    editor.setAttribute("aria-busy", "true");
    reader.ask({ rule: box.value });
    clearTimeout(timer);
    timer = setTimeout(() => judge.ask({ rule: box.value }), TYPING_MS);
  }

  function remember() {
    if (box.value.length <= LONGEST_LINK) writeAddress({ rule: box.value, source: file.open ? "file" : null });
  }

  function chooseData() {
    if (file.open && !sourced) {
      sourced = true;
      offerSources(part(".rid-bench"), new Lane({}, signal), race, {
        reading() {},
        read: (found) => ((table = found), chooseData()),
      });
    }
    remember();
    // A link's settings for a file would be lost on the simulated race.
    if (lab || !file.open || table !== undefined) start();
  }

  function settings() {
    /** @type {{settings?: object}} */
    const detail = {};
    dispatchEvent(new CustomEvent("rid-settings-wanted", { detail }));
    return detail.settings;
  }

  function keepMine() {
    mine = { ...(file.open ? mine : settings()), rule: box.value };
    if (typed && box.value.trim()) keepDraft("workshop", mine);
  }

  reader.onanswer = ({ html, problem, read: sound }) => {
    if (problem) read.replaceChildren(problemNotice(problem, changed));
    else showHtml(read, html);
    if (reader.busy) return;
    verdict.hidden = !sound;
    root.classList.toggle("unread", !sound);
    updateCode();
    if (!sound || box.value === raced) return;
    if (lab) start();
  };
  judge.onanswer = ({ html, problem }, { rule }) => {
    if (rule !== box.value) return;
    if (problem) verdict.replaceChildren(problemNotice(problem));
    else showHtml(verdict, html);
    editor.setAttribute("aria-busy", "false");
  };

  /** @type {number | undefined} */
  let writing;
  box.addEventListener("input", () => {
    typed = true;
    keepMine();
    changed();
    clearTimeout(writing);
    writing = setTimeout(remember, TYPING_MS);
  });
  listenToKeys(editor, () => box);
  listenToReadings(editor, ({ rule }) => {
    box.value = rule;
    box.dispatchEvent(new Event("input"));
  });
  part("[name=lesson]").addEventListener("change", (/** @type {{target: HTMLSelectElement}} */ { target }) => {
    openInLab(target.value, { scroll: false });
    target.value = "";
  });
  undo.addEventListener("click", () => openInLab(new URLSearchParams(mine ?? {}), { scroll: false }));
  // It is ahead of the lab's own listener, which asks at once.
  addEventListener("rid-preset", (event) => {
    box.value = /** @type {CustomEvent} */ (event).detail.rule ?? box.value;
    file.open = false;
    aim();
    remember();
    changed();
    requestAnimationFrame(() => editor.scrollIntoView({ block: "nearest" }));
  }, { signal });
  addEventListener("rid-settings-wanted", (event) => (/** @type {CustomEvent} */ (event).detail.rule = box.value), { signal });
  addEventListener("rid-plotted", () => {
    updateCode();
    if (mine?.rule === box.value && !race.busy) keepMine();
  }, { signal });
  signal.addEventListener("abort", () => [timer, writing].forEach(clearTimeout));

  if ("rule" in address) {
    box.value = address.rule;
    mine ??= address;
  } else if (mine && !location.search) {
    box.value = mine.rule;
    writeAddress({ ...mine, rule: mine.rule.length <= LONGEST_LINK ? mine.rule : null });
  }
  const updateCode = offerCode(part("[data-part=code]"), () => ({ rule: box.value, address: settings() }), signal);
  file.open = address.source === "file";
  file.querySelector("summary").addEventListener("click", () => setTimeout(chooseData));
  if (file.open) chooseData();
  else start();
  changed();
}
