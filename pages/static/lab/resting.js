// When Plotly may take over from the sketches. It holds up the page, so it waits for a pause.
const PAUSE_MS = 100;
const HELD_PAUSE_MS = 450; // while a finger or a button is down, more is likely to follow

let held = false;
for (const name of ["pointerdown", "pointerup", "pointercancel"]) {
  addEventListener(name, () => (held = name === "pointerdown"), { capture: true });
}

export const isHeld = () => held;

export class Resting {
  /** @type {number | undefined} */
  #timer;
  #steps;

  /** @param {() => (() => void)[]} steps what to do at a pause, with a breath between each and the next */
  constructor(steps) {
    this.#steps = steps;
  }

  /** Something has changed, so what was begun is dropped. */
  stir() {
    this.#after(held ? HELD_PAUSE_MS : PAUSE_MS, () => this.#take(this.#steps()));
  }

  /** @param {(() => void)[]} steps */
  #take([first, ...rest]) {
    if (rest.length) this.#after(0, () => this.#take(rest));
    first?.();
  }

  /**
   * @param {number} ms
   * @param {() => void} action
   */
  #after(ms, action) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, ms);
  }
}
