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
 * Whether most of the text was replaced at once. The roles of the old letters then no longer apply.
 * @param {string} old
 * @param {string} fresh
 */
function isAnotherRule(old, fresh) {
  const shortest = Math.min(old.length, fresh.length);
  let [start, end] = [0, 0];
  while (start < shortest && old[start] === fresh[start]) start++;
  while (start + end < shortest && old.at(-1 - end) === fresh.at(-1 - end)) end++;
  return start + end < old.length / 2;
}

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
  /** @type {string | undefined} the roles that the student chose. An older link implies them by its sliders. */
  let roles;
  /** @type {Record<string, any>} the settings that came with the rule */
  let linked = {};
  let before = "";
  const renumber = numberLines(box);

  function aim() {
    raced = JSON.stringify([box.value, roles]);
    race.fixed = { ...(file.open && table ? { ...table, ask: "race" } : { ask: "lab", lab: "workshop" }), rule: box.value, roles };
  }

  function question() {
    return { rule: box.value, roles, address: roles === undefined ? linked : undefined };
  }

  /** @param {Record<string, any>} from a link, a preset or a draft */
  function adopt(from) {
    before = box.value = from.rule ?? box.value;
    [roles, linked] = [from.roles, from];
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
    reader.ask(question());
    clearTimeout(timer);
    timer = setTimeout(() => judge.ask(question()), TYPING_MS);
  }

  function remember() {
    if (box.value.length <= LONGEST_LINK) writeAddress({ rule: box.value, roles: roles || null, source: file.open ? "file" : null });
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
    mine = { ...(file.open ? mine : settings()), rule: box.value, roles: roles ?? "" };
    if (typed && box.value.trim()) keepDraft("workshop", mine);
  }

  reader.onanswer = ({ html, problem, read: sound, roles: kept }) => {
    if (problem) read.replaceChildren(problemNotice(problem, changed));
    else showHtml(read, html);
    if (reader.busy) return;
    if (kept && roles === undefined) roles = kept;
    verdict.hidden = !sound;
    root.classList.toggle("unread", !sound);
    updateCode();
    if (!sound || JSON.stringify([box.value, roles]) === raced) return;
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
    roles = isAnotherRule(before, box.value) ? "" : roles ?? "";
    edited();
  });
  function edited() {
    [typed, before] = [true, box.value];
    keepMine();
    changed();
    clearTimeout(writing);
    writing = setTimeout(remember, TYPING_MS);
  }
  listenToKeys(editor, () => box);
  listenToReadings(editor, (change) => {
    box.value = change.rule ?? box.value;
    roles = change.roles ?? roles ?? "";
    edited();
  });
  part("[name=lesson]").addEventListener("change", (/** @type {{target: HTMLSelectElement}} */ { target }) => {
    openInLab(target.value, { scroll: false });
    target.value = "";
  });
  undo.addEventListener("click", () => openInLab(new URLSearchParams(mine ?? {}), { scroll: false }));
  // It is ahead of the lab's own listener, which asks at once.
  addEventListener("rid-preset", (event) => {
    adopt(/** @type {CustomEvent} */ (event).detail);
    file.open = false;
    aim();
    remember();
    changed();
    requestAnimationFrame(() => editor.scrollIntoView({ block: "nearest" }));
  }, { signal });
  addEventListener("rid-settings-wanted", (event) => Object.assign(/** @type {CustomEvent} */ (event).detail, { rule: box.value, roles }), { signal });
  addEventListener("rid-plotted", () => {
    updateCode();
    if (mine?.rule === box.value && !race.busy) keepMine();
  }, { signal });
  signal.addEventListener("abort", () => [timer, writing].forEach(clearTimeout));

  if ("rule" in address) {
    adopt(address);
    mine ??= address;
  } else if (mine && !location.search) {
    adopt(mine);
    writeAddress({ ...mine, roles: mine.roles || null, rule: mine.rule.length <= LONGEST_LINK ? mine.rule : null });
  }
  before = box.value;
  const updateCode = offerCode(part("[data-part=code]"), () => ({ rule: box.value, roles, address: settings() }), signal);
  file.open = address.source === "file";
  file.querySelector("summary").addEventListener("click", () => setTimeout(chooseData));
  if (file.open) chooseData();
  else start();
  changed();
}
