// Text that changes at every redraw cannot be read, and laying it out costs more than drawing the curves.
const INTERVAL_MS = 200;

/** While a drag goes on, it lets a change of text through five times a second. The last change always comes through. */
export class Pacer {
  /** @type {(() => void) | null} */
  #waiting = null;
  /** @type {number | undefined} */
  #timer;

  /**
   * @param {() => void} change replaces any change that is still waiting
   * @param {boolean} moreFollow whether another change is likely to come soon
   */
  offer(change, moreFollow) {
    this.#waiting = change;
    if (!moreFollow || this.#timer === undefined) this.flush();
  }

  /** Makes the change that is waiting, if there is one. */
  flush() {
    const change = this.#waiting;
    clearTimeout(this.#timer);
    this.#waiting = null;
    this.#timer = change ? setTimeout(() => this.flush(), INTERVAL_MS) : undefined;
    change?.();
  }
}
