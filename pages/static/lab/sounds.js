// A button for each of a lab's sounds. Nothing is fetched or played before a click.
import { answerTo } from "../shell/channel.js";
import { button, element, fill } from "../shell/dom.js";

/** @type {AudioContext | undefined} */
let context;

export class Sounds {
  node = element("div", { class: "sounds", role: "group", "aria-label": "Listen" });
  /** @type {{control: HTMLElement, source?: AudioBufferSourceNode} | null} */
  #playing = null;
  #request;
  #onproblem;

  /**
   * @param {() => Question} request the lab and its settings
   * @param {(problem: string) => void} onproblem
   */
  constructor(request, onproblem) {
    this.#request = request;
    this.#onproblem = onproblem;
  }

  /** @param {string[]} names */
  offer(names) {
    fill(this.node, names, () => names.map((name) =>
      button(`♪ ${name}`, (/** @type {any} */ { target }) => this.#toggle(name, target), { "aria-pressed": "false" })));
  }

  stop() {
    this.#playing?.source?.stop();
    this.#playing?.control.setAttribute("aria-pressed", "false");
    this.#playing = null;
  }

  /** @type {(sound: string, control: HTMLElement) => Promise<void>} */
  async #toggle(sound, control) {
    const again = this.#playing?.control === control;
    this.stop();
    if (again) return;
    if (!window.AudioContext) return this.#onproblem("This browser cannot play sound. The figures show the same signals.");
    // An iPhone on silent mutes a page's sound, unless the page says that it plays media.
    const { audioSession } = /** @type {{audioSession?: {type: string}}} */ (navigator);
    if (audioSession) audioSession.type = "playback";
    // Safari allows this only within the click itself.
    (context ??= new AudioContext()).resume();
    /** @type {{control: HTMLElement, source?: AudioBufferSourceNode}} */
    const playing = (this.#playing = { control });
    control.setAttribute("aria-pressed", "true");
    const { samples, rate, problem } = await answerTo({ ...this.#request(), ask: "sound", sound });
    if (this.#playing !== playing) return;
    if (problem) return this.stop(), this.#onproblem(problem);
    const buffer = context.createBuffer(1, samples.length, rate);
    buffer.copyToChannel(samples, 0);
    playing.source = new AudioBufferSourceNode(context, { buffer });
    playing.source.onended = () => this.#playing === playing && this.stop();
    playing.source.connect(context.destination);
    playing.source.start();
  }
}
