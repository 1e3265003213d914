// Progress as it is saved and exported: how it is read, migrated and merged. docs/architecture.md describes the format.
export const FORMAT = "rid-lab-progress";
const VERSION = 2;

/**
 * @typedef {object} Try
 * @property {string} at the time, as ISO 8601 in UTC
 * @property {number} score from 0 to 1
 * @property {boolean} [helped] a hint or the worked answer had been opened
 * @property {boolean} [retry] the same problem had just had a try
 */
/** @typedef {{solved?: boolean, draft?: string, otherDrafts?: string[], tries?: Try[]}} Entry */
/** @typedef {Record<string, Entry>} Progress */

export class NewerError extends Error {}

/** @type {(value: any) => boolean} */
const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
/** @type {(value: any, test: (item: any) => boolean) => boolean} */
const isListOf = (value, test) => value == null || (Array.isArray(value) && value.every(test));
/** @type {(each: any) => boolean} */
const isTry = (each) => isRecord(each) && typeof each.at === "string" && !Number.isNaN(Date.parse(each.at)) &&
  typeof each.score === "number" && each.score >= 0 && each.score <= 1;
/** @type {(entry: any) => boolean} */
const hasLists = (entry) => isListOf(entry.tries, isTry) && isListOf(entry.otherDrafts, (each) => typeof each === "string");
/** @type {(entry: any) => boolean} */
const isEntry = (entry) => isRecord(entry) && typeof (entry.solved ?? false) === "boolean" && typeof (entry.draft ?? "") === "string";

/**
 * Version 1 had no dates, and none are made up: a solved exercise stays solved, with no tries.
 * It let an entry hold any other key. One that clashes with a list of version 2 is kept under a new name.
 * @type {(entry: any) => Entry}
 */
function fromVersion1(entry) {
  if (hasLists(entry)) return entry;
  const { tries, otherDrafts, ...rest } = entry;
  return { ...rest, version1: { tries, otherDrafts } };
}

/**
 * The exercises in a saved text. The error's message completes "This file ...".
 * @type {(text: string) => Progress}
 */
export function parse(text) {
  let saved;
  try {
    saved = JSON.parse(text);
  } catch {
    throw new Error("is not valid JSON");
  }
  if (saved?.format !== FORMAT) throw new Error("is not RID Lab progress");
  if (saved.version > VERSION) throw new NewerError("comes from a newer RID Lab");
  const entries = isRecord(saved.exercises) ? Object.entries(saved.exercises) : null;
  if (entries?.every(([, entry]) => isEntry(entry))) {
    if (saved.version === 1) return Object.fromEntries(entries.map(([key, entry]) => [key, fromVersion1(entry)]));
    if (saved.version === VERSION && entries.every(([, entry]) => hasLists(entry))) return saved.exercises;
  }
  throw new Error("is damaged");
}

/** @type {(exercises: Progress) => string} */
export const serialise = (exercises) => JSON.stringify({ format: FORMAT, version: VERSION, exercises }, null, 1);

/**
 * A draft may hold only the draw of its problem, as it does once a lesson has chosen the student's unknown plant.
 * @type {(draft: string | undefined) => boolean}
 */
export function hasAnswer(draft) {
  try {
    const saved = JSON.parse(draft ?? "");
    if (isRecord(saved) && "draw" in saved) return Object.values({ ...saved, draw: "" }).flat(2).some(Boolean);
  } catch {
    // Most drafts are plain text.
  }
  return Boolean(draft);
}

/**
 * Every try and every draft of both is in the result. The draft of `ours` stays the one that is shown, if it has an answer.
 * @type {(ours: Progress, theirs: Progress) => Progress}
 */
export function merged(ours, theirs) {
  const both = Object.entries(theirs).map(([key, entry]) => [key, mergedEntry(Object.hasOwn(ours, key) ? ours[key] : {}, entry)]);
  return { ...ours, ...Object.fromEntries(both) };
}

/** @type {(ours: Entry, theirs: Entry) => Entry} */
function mergedEntry(ours, theirs) {
  const texts = [ours.draft, theirs.draft, ...(ours.otherDrafts ?? []), ...(theirs.otherDrafts ?? [])];
  const [draft, ...otherDrafts] = new Set([...texts.filter(hasAnswer), ...texts].flatMap((text) => text || []));
  const all = [...(theirs.tries ?? []), ...(ours.tries ?? [])];
  const distinct = new Map(all.map((each) => [[Date.parse(each.at), each.score, !each.helped, !each.retry].join(), each]));
  const tries = [...distinct.values()].sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
  return {
    ...theirs, ...ours, solved: Boolean(ours.solved || theirs.solved),
    ...(draft && { draft }), ...(otherDrafts.length > 0 && { otherDrafts }), ...(tries.length > 0 && { tries }),
  };
}
