// @ts-nocheck
// The student's progress, kept in this browser.
import { FORMAT as KEY, merged, NewerError, parse, serialise } from "./progress-format.js";

let memory = {}; // stands in for a storage that cannot be used
let trouble = "";
let writable = true;
let [asked, persistent] = [false, false];

function giveUp(reason) {
  writable = false;
  trouble = `${reason} The course still works, but what you solve now lasts only until you reload. ` +
    "You can export it on the home page.";
}

/**
 * Reads afresh every time, since another tab may have written.
 * @returns {import("./progress-format.js").Progress}
 */
export function load() {
  if (!writable) return memory;
  try {
    const text = localStorage.getItem(KEY);
    try {
      memory = text === null ? {} : parse(text);
    } catch (error) {
      if (error instanceof NewerError) giveUp("Your saved progress comes from a newer RID Lab, and is left untouched.");
      else setAside(text);
    }
  } catch {
    giveUp("This browser does not let the page save anything.");
  }
  return memory;
}

function setAside(text) {
  localStorage.setItem(`${KEY}-damaged`, text);
  localStorage.removeItem(KEY);
  memory = {};
  trouble = "Your saved progress was damaged, so it has been set aside and you start afresh. " +
    "If you have an export, import it on the home page.";
}

function save(exercises) {
  memory = exercises;
  try {
    if (writable) localStorage.setItem(KEY, serialise(exercises));
  } catch {
    giveUp("This browser's storage is full or switched off.");
  }
  dispatchEvent(new Event("rid-progress"));
}

export function record(key, change) {
  const exercises = load();
  if (change.solved) askToPersist();
  save({ ...exercises, [key]: { ...exercises[key], ...change } });
}

/** @type {(key: string, result: {score: number, helped: boolean, retry: boolean}) => void} */
export function recordTry(key, { score, helped, retry }) {
  const made = { at: new Date().toISOString(), score, ...(helped && { helped }), ...(retry && { retry }) };
  record(key, { tries: [...(load()[key]?.tries ?? []), made], ...(score === 1 && { solved: true }) });
}

/**
 * Makes the next of the drafts that imports have brought the one in use, and returns it.
 * @type {(key: string) => string | undefined}
 */
export function nextDraft(key) {
  const entry = load()[key] ?? {};
  const [draft, ...otherDrafts] = [...(entry.otherDrafts ?? []), entry.draft].filter(Boolean);
  record(key, { draft, otherDrafts });
  return draft;
}

/** Firefox asks the user about this, so it waits until there is something to lose. */
function askToPersist() {
  if (asked) return;
  asked = true;
  navigator.storage?.persist?.().then(notePersistence, () => {});
}

/** @param {boolean} granted */
function notePersistence(granted) {
  if (granted === persistent) return;
  persistent = granted;
  dispatchEvent(new Event("rid-progress"));
}

navigator.storage?.persisted?.().then(notePersistence, () => {});

export const EXPIRY = "Safari, and every browser on an iPhone or iPad, deletes what a site has saved after seven days of " +
  "browsing without a visit to it. Before a break, export your progress on the home page.";
export const mayExpire = () =>
  !persistent && /AppleWebKit/.test(navigator.userAgent) && !/Chrom(e|ium)\/|Android/.test(navigator.userAgent);

/**
 * What was typed on a tool's page, which is kept beside the exercises.
 * @param {string} tool
 * @returns {Record<string, string> | null}
 */
export function draftOf(tool) {
  const draft = load()[`${tool}/draft`]?.draft;
  return draft ? Object.fromEntries(new URLSearchParams(draft)) : null;
}

/** @type {(tool: string, fields: Record<string, any>) => void} */
export function keepDraft(tool, fields) {
  const draft = String(new URLSearchParams(Object.entries(fields).filter(([, value]) => value != null)));
  if (draft !== load()[`${tool}/draft`]?.draft) record(`${tool}/draft`, { draft });
}

export const notice = () => trouble;
export const exported = () => serialise(load());
export const reset = () => save({});

/** Adds an export to what is here. Returns how many it had solved. */
export function merge(text) {
  const theirs = parse(text);
  askToPersist();
  save(merged(load(), theirs));
  return Object.values(theirs).filter((entry) => entry.solved).length;
}

/** Calls back on every change, in this tab or another, until the signal aborts. */
export function watch(callback, signal) {
  for (const name of ["rid-progress", "storage"]) addEventListener(name, callback, { signal });
}
