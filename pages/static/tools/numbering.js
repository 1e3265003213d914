// Line numbers beside a text box, which grows with its text. An unseen copy of the text shows where each line starts.
import { element, fill } from "../shell/dom.js";

/**
 * @param {HTMLTextAreaElement} box
 * @returns {() => void} to be called after a script has set the box's text
 */
export function numberLines(box) {
  const copy = element("div", { class: "numbers-of-lines", "aria-hidden": "true" });
  const frame = element("div", { class: "numbered" }, copy);
  const update = () => void fill(copy, box.value.split("\n").slice(0, 500), (/** @type {string[]} */ lines) =>
    lines.map((line, i) => element("div", { "data-line": i + 1, "data-text": line })));
  box.replaceWith(frame);
  frame.append(box);
  box.addEventListener("input", update);
  update();
  return update;
}
