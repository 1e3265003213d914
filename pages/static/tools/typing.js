// What the checker and the exercises share: symbol keys, and buttons that answer a question.

/** @typedef {HTMLInputElement | HTMLTextAreaElement} Box */

/**
 * Makes the keys inside a node type into a box, at its caret.
 * @param {HTMLElement} root
 * @param {(key: HTMLElement) => Box} boxOf
 */
export function listenToKeys(root, boxOf) {
  // The box keeps the focus, so a phone's keyboard stays open.
  root.addEventListener("mousedown", (event) => closest(event, "[data-insert]") && event.preventDefault());
  root.addEventListener("click", (event) => {
    const key = closest(event, "[data-insert]");
    if (!key) return;
    const box = boxOf(key);
    const end = box.value.length;
    box.setRangeText(key.dataset.insert ?? "", box.selectionStart ?? end, box.selectionEnd ?? end, "end");
    box.focus();
    box.dispatchEvent(new Event("input", { bubbles: true }));
  });
}

/**
 * @param {HTMLElement} root
 * @param {(change: Record<string, any>, button: HTMLElement) => void} chosen gets the new contents of the boxes
 */
export function listenToReadings(root, chosen) {
  root.addEventListener("click", (event) => {
    const button = closest(event, "[data-reading]");
    if (button) chosen(JSON.parse(button.dataset.reading ?? ""), button);
  });
}

/**
 * @param {Event} event
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
function closest({ target }, selector) {
  return target instanceof Element ? target.closest(selector) : null;
}
