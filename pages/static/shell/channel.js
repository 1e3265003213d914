// Everything that a page asks of Python. Each widget has a lane, on which only the newest counts.
import { element } from "./dom.js";

// A request leaves before the last is answered, so a slow link delays the pictures without thinning them.
const MOST_IN_FLIGHT = 8;
const LONGEST_REQUEST = 500_000;

/** @type {Map<number, Lane>} */
const lanes = new Map();
/** @type {Transport} */
let transport;
let serial = 0;
const offline = element("p", { class: "rid offline", role: "alert" },
  "The server does not answer. Nothing is lost, and the page carries on as soon as it does.");

/** @param {(listener: Listener) => Transport} open */
export function connect(open) {
  transport = open({
    has: (lane) => lanes.has(lane),
    waiting: () => [...lanes.values()].some((lane) => lane.busy),
    answer: (lane, id, answer) => lanes.get(lane)?.receive(id, answer),
    progress: (lane, fraction, uploading) => lanes.get(lane)?.onprogress(fraction, uploading),
    lost: () => document.body.append(offline),
    connected() {
      offline.remove();
      for (const lane of lanes.values()) lane.repeat();
    },
  });
}

export class Lane {
  /** @type {(answer: Answer, request: Question) => void} */
  onanswer = () => {};
  /** @type {(fraction: number | null, uploading: boolean) => void} */
  onprogress = () => {};
  /** What every request holds. A `file` in it is sent along whenever the other end lacks it. */
  fixed;
  #name = ++serial;
  #count = 0;
  /** @type {Map<number, Question>} */
  #flying = new Map();
  /** @type {Question | null} */
  #waiting = null;

  /**
   * @param {Question} fixed
   * @param {AbortSignal} signal closes the lane
   */
  constructor(fixed, signal) {
    this.fixed = fixed;
    if (!signal.aborted) lanes.set(this.#name, this);
    signal.addEventListener("abort", () => {
      lanes.delete(this.#name);
      transport.send({ lane: this.#name });
    });
  }

  get busy() {
    return Boolean(this.#flying.size || this.#waiting);
  }

  /** @param {Question} request */
  ask(request = {}) {
    this.#waiting = { ...this.fixed, ...request };
    this.#launch();
  }

  /**
   * Requests before the one that is answered have been answered or dropped.
   * @param {number} id
   * @param {Answer} answer
   */
  receive(id, answer) {
    const request = this.#flying.get(id);
    for (const earlier of this.#flying.keys()) if (earlier <= id) this.#flying.delete(earlier);
    this.#launch();
    if (request) this.onanswer(answer, request);
  }

  /** After a lost connection. */
  repeat() {
    this.#waiting ??= [...this.#flying.values()].at(-1) ?? null;
    this.#flying.clear();
    this.#launch();
  }

  #launch() {
    const request = this.#waiting;
    if (!request || !lanes.has(this.#name)) return;
    // Requests about a file that has been replaced may never be answered.
    if (this.#flying.size >= MOST_IN_FLIGHT && [...this.#flying.values()].at(-1)?.file === request.file) return;
    const [id, { file }] = [++this.#count, request];
    this.#waiting = null;
    this.#flying.set(id, request);
    const sent = { ...request, file: file && { key: file.key, name: file.name, size: file.size } };
    if (JSON.stringify(sent).length <= LONGEST_REQUEST) transport.send({ lane: this.#name, id, request: sent }, file);
    else queueMicrotask(() => this.receive(id, { problem: "This is far too long to be checked." }));
  }
}

/**
 * One request, and its answer.
 * @param {Question} request
 * @returns {Promise<Answer>}
 */
export function answerTo(request) {
  const open = new AbortController();
  const lane = new Lane(request, open.signal);
  return new Promise((done) => {
    lane.onanswer = (answer) => (open.abort(), done(answer));
    lane.ask();
  });
}
