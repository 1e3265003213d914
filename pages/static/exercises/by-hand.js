// The form of an exercise that is worked by hand. It holds the numbers of all its draws.
import { formula } from "../shell/formula.js";
import { field, isBlank, restore } from "./responses.js";

/**
 * Shows the numbers of that draw, with empty boxes.
 * @type {(form: HTMLFormElement, draw: number) => void}
 */
export function deal(form, draw) {
  /** @type {string[][]} */
  const draws = JSON.parse(form.querySelector("[data-draws]")?.getAttribute("data-draws") ?? "");
  Object.assign(field(form, "draw") ?? {}, { value: String(draw % draws.length) });
  form.querySelector(".numbers-given")?.replaceChildren(...draws[draw % draws.length].map((tex) => formula(`{${tex}}`)));
  restore(form, undefined);
}

/**
 * A verdict empties the boxes, so a second tap on Check would only erase it.
 * @param {HTMLFormElement} form
 */
export const isRepeatedTap = (form) => form.dataset.kind === "number" && isBlank(form) && Boolean(form.querySelector(".outcome .working-out"));
