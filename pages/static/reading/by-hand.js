// The form of an exercise that is worked by hand. Its numbers and its boxes outlast a reload.
import { formula } from "../shell/formula.js";
import * as storage from "../shell/storage.js";

/** @type {(form: HTMLFormElement) => HTMLInputElement[]} */
const boxes = (form) => [...form.querySelectorAll("input")].filter((box) => box.closest(".boxes"));
/** @type {(form: HTMLFormElement) => HTMLInputElement} */
const drawField = (form) => /** @type {HTMLInputElement} */ (form.elements.namedItem("draw"));

/** @param {HTMLFormElement} form */
export function response(form) {
  const rows = [...form.querySelectorAll(".entries")].map((row) => [...row.querySelectorAll("input")]);
  return { draw: Number(drawField(form).value), typed: rows.map((row) => row.map((box) => box.value)) };
}

/** @param {HTMLFormElement} form */
export function remember(form) {
  storage.record(form.dataset.key, { draft: JSON.stringify(response(form)) });
}

/**
 * The next try has other numbers.
 * @type {(form: HTMLFormElement, draw: number) => void}
 */
export function deal(form, draw) {
  show(form, draw, []);
  remember(form);
}

/** @type {(form: HTMLFormElement, draft: string | undefined) => void} */
export function resume(form, draft) {
  if (!draft) return;
  try {
    const { draw, typed } = JSON.parse(draft);
    if (Number.isInteger(draw) && draw >= 0) show(form, draw, typed.flat());
  } catch {
    // An imported file may hold anything. The first numbers then stay.
  }
}

/**
 * A verdict empties the boxes, so a second tap on Check would only erase it.
 * @param {HTMLFormElement} form
 */
export function isRepeatedTap(form) {
  const judged = form.querySelector(".outcome .working-out") && boxes(form).every((box) => !box.value.trim());
  return form.dataset.kind === "number" && Boolean(judged || form.getAttribute("aria-busy") === "true");
}

/** @type {(form: HTMLFormElement, draw: number, typed: unknown[]) => void} */
function show(form, draw, typed) {
  const field = drawField(form);
  /** @type {string[][]} */
  const draws = JSON.parse(field.dataset.draws ?? "");
  field.value = String(draw % draws.length);
  form.querySelector(".numbers-given")?.replaceChildren(...draws[draw % draws.length].map((tex) => formula(`{${tex}}`)));
  boxes(form).forEach((box, i) => (box.value = String(typed[i] ?? "")));
}
