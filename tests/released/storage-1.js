// The storage script of commit 0f885ff, unchanged. Tests run it as a tab that has not been reloaded.
// @ts-nocheck
// The student's progress, kept in this browser. docs/architecture.md describes the format.
const KEY = "rid-lab-progress";
const VERSION = 1;
let memory = {}; // stands in for a storage that cannot be used
let trouble = "";
let writable = true;

class NewerError extends Error {}

/** The exercises in a saved text. The error's message completes "This file ...". */
function parse(text) {
  let saved;
  try {
    saved = JSON.parse(text);
  } catch {
    throw new Error("is not valid JSON");
  }
  if (saved?.format !== KEY) throw new Error("is not RID Lab progress");
  if (saved.version > VERSION) throw new NewerError("comes from a newer RID Lab");
  const record = (value) => value?.constructor === Object;
  const sound = (entry) => record(entry) &&
    typeof (entry.solved ?? false) === "boolean" && typeof (entry.draft ?? "") === "string";
  if (saved.version !== VERSION || !record(saved.exercises) || !Object.values(saved.exercises).every(sound)) {
    throw new Error("is damaged");
  }
  return saved.exercises;
}

const serialise = (exercises) => JSON.stringify({ format: KEY, version: VERSION, exercises }, null, 1);

function giveUp(reason) {
  writable = false;
  trouble = `${reason} The course still works, but what you solve now lasts only until you reload. ` +
    "You can export it on the home page.";
}

/** Reads afresh every time, since another tab may have written. */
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
  save({ ...exercises, [key]: { ...exercises[key], ...change } });
}

export const notice = () => trouble;
export const exported = () => serialise(load());
export const reset = () => save({});

/** Adds an export to what is here: nothing solved becomes unsolved. Returns how many it had solved. */
export function merge(text) {
  const [theirs, ours] = [Object.entries(parse(text)), load()];
  const both = theirs.map(([key, entry]) =>
    [key, { ...entry, ...ours[key], solved: Boolean(entry.solved || ours[key]?.solved) }]);
  save({ ...ours, ...Object.fromEntries(both) });
  return theirs.filter(([, entry]) => entry.solved).length;
}

/** Calls back on every change, in this tab or another, until the signal aborts. */
export function watch(callback, signal) {
  for (const name of ["rid-progress", "storage"]) addEventListener(name, callback, { signal });
}
