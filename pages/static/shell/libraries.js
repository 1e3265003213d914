// Plotly and KaTeX. Each is tried three times, and afresh when it is next needed.
import { useTypesetter } from "./formula.js";

/**
 * @param {(attempt: number) => Promise<unknown>} load
 * @returns {() => Promise<unknown>}
 */
function untilLoaded(load) {
  /** @type {Promise<unknown> | null} */
  let loading = null;
  let attempts = 0;
  return () => (loading ??= window.rid.retried(() => load(attempts++)).catch((error) => {
    loading = null;
    throw error;
  }));
}

export const loadPlotly = untilLoaded(async () => {
  await window.rid.fetched("script", { src: `${window.rid.root}rid/plotly.min.js` });
  if (!window.Plotly?.react) throw new Error("Plotly arrived damaged");
});

export const loadTypesetter = untilLoaded(async (attempt) =>
  useTypesetter(await import(window.rid.katex + (attempt ? `?again=${attempt}` : ""))));
