// What /practice reads from saved progress, and the round and the exam that it keeps there.
import { hasAnswer } from "../shell/progress-format.js";
import * as storage from "../shell/storage.js";

const MOST_RESULTS = 40;

/**
 * What Python needs for its schedule: the first try at each problem, and none of the drafts' text.
 * With nothing saved this is empty, so the static site has the answer ready.
 * @returns {Question}
 */
export function results() {
  const touched = Object.entries(storage.load()).filter(([key, { solved, draft, tries }]) => !key.startsWith("practice/") && (solved || hasAnswer(draft) || tries?.length));
  const history = touched.map(([key, { solved, tries }]) => {
    const firsts = (tries ?? []).filter(({ retry }) => !retry).slice(-MOST_RESULTS);
    return [key, { solved, results: firsts.map(({ at, score, helped }) => [Math.max(0, Math.floor(Date.parse(at) / 1000)), score === 1 && !helped]) }];
  });
  return history.length ? { history: Object.fromEntries(history), now: Math.ceil(Date.now() / 1000) } : {};
}

/**
 * An imported file may hold anything, so what is not `sound` counts as absent.
 * @type {(name: "round" | "exam", sound: (kept: any) => boolean) => any}
 */
export function recall(name, sound) {
  try {
    const kept = JSON.parse(storage.load()[`practice/${name}`]?.draft ?? "");
    return sound(kept) ? kept : null;
  } catch {
    return null;
  }
}

/** @type {(name: "round" | "exam", state: object | null) => void} */
export const keep = (name, state) => storage.record(`practice/${name}`, { draft: state ? JSON.stringify(state) : "" });
