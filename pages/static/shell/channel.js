// Requests to Python. One is in flight at a time, and only the newest waits behind it.
const WATCH_MS = 1000;

export class Channel {
  #name = Math.random().toString(36).slice(2);
  #count = 0;
  #send;
  #flying;
  #waiting;
  #timer;
  #seen;
  #wake;

  /** wake() runs the whole page again, which a server that has lost the session needs. */
  constructor(wake) {
    this.#wake = wake;
  }

  get busy() {
    return Boolean(this.#flying);
  }

  ask(request) {
    this.#waiting = request;
    if (!this.#flying) this.#launch();
  }

  /** Takes note of an answer, and says whether it is a new one. */
  receive({ data, text, setStateValue }) {
    this.#send = setStateValue;
    if (this.#flying && data.id === this.#flying.id) {
      clearInterval(this.#timer);
      this.#flying = null;
      // Python works on the next request while this answer is drawn.
      if (this.#waiting) this.#launch();
    }
    const fresh = text !== this.#seen;
    this.#seen = text;
    return fresh;
  }

  close() {
    clearInterval(this.#timer);
  }

  #launch() {
    this.#flying = { ...this.#waiting, id: `${this.#name}-${++this.#count}` };
    this.#waiting = null;
    this.#send("request", this.#flying);
    // A request is lost if the connection drops. Then Streamlit sits idle with no answer given.
    let idle = 0;
    this.#timer = setInterval(() => {
      const app = document.querySelector("[data-test-script-state]")?.dataset ?? {};
      idle = app.testScriptState === "running" || app.testConnectionState !== "CONNECTED" ? 0 : idle + 1;
      if (idle % 8 === 2 && (app.testScriptState !== "rerunRequested" || idle > 8)) {
        this.#send("request", { ...this.#flying, retried: Date.now() });
        this.#wake();
      }
    }, WATCH_MS);
  }
}
