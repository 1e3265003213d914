// A control inside a sentence: a number to drag sideways, or a short list to choose from.
import { choice } from "../lab/fields.js";
import { allowGrips, followPress } from "../lab/pressing.js";
import { button, element, formatNumber } from "../shell/dom.js";
import { spoken } from "../shell/maths.js";

const SWEEP = 220; // pixels, for the whole range
const CLICKS = 20; // on a side button, likewise
/** @type {Record<string, number>} */
const KEYS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10, Home: -1e9, End: 1e9 };

/**
 * @param {any} spec
 * @param {(value: any) => void} changed
 * @returns {{node: HTMLElement, set: (value: any) => void}}
 */
export function inlineControl(spec, changed) {
  const label = spoken(spec.label);
  if (spec.options) {
    const { nodes: [node], set } = choice(spec, { "aria-label": label }, changed);
    return { node, set };
  }
  const scale = spec.log ? Math.log10 : Number;
  const [low, steps] = [scale(spec.low), Math.round((scale(spec.high) - scale(spec.low)) / spec.step)];
  const number = element("span", { role: "slider", tabindex: 0, "aria-label": label, "aria-valuemin": spec.low, "aria-valuemax": spec.high });
  let place = 0;

  /** @param {number} value */
  function set(value) {
    place = Math.round((scale(value) - low) / spec.step);
    number.textContent = formatNumber(value, 4);
    number.setAttribute("aria-valuenow", value);
  }

  /** @param {number} wanted */
  function moveTo(wanted) {
    const next = Math.max(0, Math.min(steps, Math.round(wanted)));
    if (next === place) return;
    const at = low + next * spec.step;
    const value = Math.max(spec.low, Math.min(spec.high, Number(spec.log ? (10 ** at).toPrecision(3) : at.toFixed(10))));
    set(value);
    changed(value);
  }

  number.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => {
    if (!(event.key in KEYS)) return;
    event.preventDefault();
    moveTo(place + KEYS[event.key]);
  });
  number.addEventListener("pointerdown", (/** @type {PointerEvent} */ down) => {
    const from = place;
    followPress(number, down, { mayScroll: true, grab() {}, drag: (dx) => moveTo(from + (dx * steps) / SWEEP), release() {} });
  });
  allowGrips(number);
  /** @type {(sign: number, text: string, word: string) => HTMLElement} */
  const side = (sign, text, word) =>
    button(text, () => moveTo(place + sign * Math.ceil(steps / CLICKS)), { tabindex: -1, "aria-label": `${word}: ${label}` });
  return { node: element("span", { class: "scrub" }, side(-1, "‹", "Less"), number, side(1, "›", "More")), set };
}
