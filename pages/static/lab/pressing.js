// One press of a mouse or a finger, followed until it turns out to be a tap, a drag or a scroll.

const MOUSE_SLACK = 3; // pixels that a press may wander and still be a tap
const FINGER_SLACK = 8;
const SIDEWAYS = 18; // beyond where a browser has decided that a touch is no scroll
const HOLD_MS = 300;

/**
 * @typedef {object} Press
 * @property {boolean} mayScroll a finger here scrolls, unless it first holds still or moves sideways
 * @property {() => void} grab
 * @property {(dx: number, dy: number) => void} drag from where the press began
 * @property {(tapped: boolean) => void} release
 */

/** @type {WeakSet<Element>} */
const gripped = new WeakSet();

/**
 * Must be called before any touch, or the browser scrolls without asking.
 * @param {HTMLElement} node
 */
export function allowGrips(node) {
  node.addEventListener("touchmove", (event) => gripped.has(node) && event.cancelable && event.preventDefault(), { passive: false });
  node.addEventListener("contextmenu", (event) => gripped.has(node) && event.preventDefault());
}

/**
 * @param {HTMLElement} node
 * @param {PointerEvent} down
 * @param {Press} press
 */
export function followPress(node, down, { mayScroll, grab, drag, release }) {
  const [ended, finger] = [new AbortController(), down.pointerType !== "mouse"];
  const options = { signal: ended.signal };
  let wandered = false;
  let timer = 0;

  function grip() {
    gripped.add(node);
    grab();
  }

  if (finger && mayScroll) timer = setTimeout(() => wandered || grip(), HOLD_MS);
  else grip();
  node.setPointerCapture(down.pointerId);
  node.addEventListener("pointermove", (move) => {
    if (move.pointerId !== down.pointerId) return;
    const [dx, dy] = [move.clientX - down.clientX, move.clientY - down.clientY];
    wandered ||= Math.hypot(dx, dy) > (gripped.has(node) ? MOUSE_SLACK : FINGER_SLACK);
    if (!gripped.has(node) && Math.abs(dx) > Math.max(SIDEWAYS, Math.abs(dy))) grip();
    if (wandered && gripped.has(node)) drag(dx, dy);
  }, options);
  for (const name of /** @type {const} */ (["pointerup", "pointercancel"])) {
    node.addEventListener(name, ({ pointerId }) => {
      if (pointerId !== down.pointerId) return;
      ended.abort();
      clearTimeout(timer);
      gripped.delete(node);
      release(name === "pointerup" && !wandered);
    }, options);
  }
}
