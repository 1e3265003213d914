// Requests to Python. One is in flight at a time, and only the newest waits behind it.
const RETRY_MS = 5000;

export class Channel {
  #name = Math.random().toString(36).slice(2);
  #count = 0;
  #send;
  #flying;
  #waiting;
  #timer;
  #seen;

  get busy() {
    return Boolean(this.#flying);
  }

  ask(request) {
    this.#waiting = request;
    if (!this.#flying) this.#launch();
  }

  /** Takes note of an answer, and says whether it is a new one. */
  receive({ data, setStateValue }) {
    this.#send = setStateValue;
    if (this.#flying && data.id === this.#flying.id) {
      clearTimeout(this.#timer);
      this.#flying = null;
      // Python works on the next request while this answer is drawn.
      if (this.#waiting) this.#launch();
    }
    const fresh = data !== this.#seen;
    this.#seen = data;
    return fresh;
  }

  close() {
    clearTimeout(this.#timer);
  }

  #launch() {
    this.#flying = { ...this.#waiting, id: `${this.#name}-${++this.#count}` };
    this.#waiting = null;
    this.#transmit();
  }

  // A request is lost if the connection drops, so it is repeated until it is answered.
  #transmit(attempt = 0) {
    this.#send("request", { ...this.#flying, attempt });
    this.#timer = setTimeout(() => this.#transmit(attempt + 1), RETRY_MS * Math.min(attempt + 1, 3));
  }
}
