// @ts-nocheck
// Play, pause, step and scrub through a run that is already in the browser.
import { setHidden, setText } from "../shell/changes.js";
import { button, element, fill, formatNumber } from "../shell/dom.js";
import { rich } from "../shell/maths.js";
import { row } from "./traces.js";

const PLAY_SECONDS = 12;
const CALM = matchMedia("(prefers-reduced-motion: reduce)");
const VECTOR_LINES = 3;

export class Player {
  #playback;
  #position = null; // null stays with the last sample, however long the run becomes
  #frame;
  #onseek;
  #play = button("▶ Play", () => this.toggle(), { class: "primary play" });
  #leap = button("", () => this.#step(this.#playback.leap), { class: "leap" });
  #time = element("span", { class: "time" });
  #scrubber = element("input", {
    type: "range", name: "at", min: 1, step: 1, "aria-label": "Sample shown",
    oninput: () => this.#step(this.#scrubber.value - 1 - this.clock.index),
  });
  #readouts = element("div", { class: "readouts", tabindex: 0, role: "group", "aria-label": "This sample's numbers" });
  node = element("div", { class: "player", hidden: true },
    element("div", { class: "transport" },
      this.#play,
      button("‹", () => this.#step(-1), { "aria-label": "Step back", title: "Step back" }),
      button("›", () => this.#step(1), { "aria-label": "Step forward", title: "Step forward" }),
      this.#leap, this.#scrubber, this.#time),
    this.#readouts);

  constructor(onseek) {
    this.#onseek = onseek;
  }

  get clock() {
    const count = this.#playback?.times.length ?? 1;
    const index = Math.min(this.#position ?? count - 1, count - 1);
    return { index, count, time: this.#playback?.times[index] };
  }

  /** The sample for the address, counted from 1, or null at the end. */
  get at() {
    return this.#position === null ? null : this.#position + 1;
  }

  set at(text) {
    this.pause();
    this.#position = /^[1-9]\d{0,8}$/.test(text ?? "") ? Number(text) - 1 : null;
  }

  /** The value of a symbol of the text, at the sample that is shown. */
  valueOf(symbol) {
    const found = this.#playback?.readouts.find((readout) => readout.symbol === symbol);
    return found && { value: { numbers: numbersAt(found, this.clock.index), rows: found.rows, columns: found.values.shape[2] ?? 1 }, when: this.#time.textContent };
  }

  load(playback) {
    this.#playback = playback;
    setHidden(this.node, !playback);
    if (!playback) return this.pause();
  }

  /** Those of the run that was loaded last. */
  showNumbers() {
    const playback = this.#playback;
    if (!playback) return;
    this.#scrubber.max = playback.times.length;
    this.#leap.hidden = !playback.leap;
    setText(this.#leap, `+${playback.leap}`);
    const layout = playback.readouts.map(({ label, sign, parameters, rows, values: { shape: [, , columns = 1] } }) =>
      ({ label, sign, parameters, size: rows * columns, columns }));
    fill(this.#readouts, layout, equations);
    this.#showNumbers();
  }

  toggle() {
    if (this.#frame || !this.#playback) return this.pause();
    const { index, count } = this.clock;
    // Time runs slowly at first, while each sample still changes a lot.
    const from = Math.sqrt(((index >= count - 1 ? 0 : index) + 0.7) / count);
    const began = performance.now();
    const seconds = Math.min(PLAY_SECONDS, count / 2);
    const tick = () => {
      // With reduced motion it is a slide show, at one picture a second.
      const elapsed = (CALM.matches ? Math.floor : Number)((performance.now() - began) / 1000);
      const next = Math.floor(count * (from + elapsed / seconds) ** 2);
      this.#frame = requestAnimationFrame(tick);
      if (next >= this.clock.count - 1) this.pause();
      if (next !== this.clock.index) this.#seek(next);
    };
    this.#play.textContent = "❚❚ Pause";
    tick();
  }

  pause() {
    cancelAnimationFrame(this.#frame);
    this.#frame = null;
    setText(this.#play, "▶ Play");
  }

  #step(by) {
    this.pause();
    this.#seek(this.clock.index + by);
  }

  #seek(index) {
    this.#position = index >= this.clock.count - 1 ? null : Math.max(0, index);
    this.showNumbers();
    this.#onseek();
  }

  #showNumbers() {
    const { index, time } = this.clock;
    this.#scrubber.value = index + 1;
    setText(this.#time, `${this.#playback.label} = ${Number(time.toPrecision(7))}`);
    this.#scrubber.setAttribute("aria-valuetext", this.#time.textContent);
    const nodes = this.#readouts.querySelectorAll(".readout");
    this.#playback.readouts.forEach((readout, i) => {
      const numbers = numbersAt(readout, index);
      nodes[i].querySelectorAll(".entry").forEach((entry, j) => {
        setText(entry, formatNumber(numbers[j], entry.closest(".numbers").style.getPropertyValue("--columns") > 1 ? 3 : 4));
      });
    });
  }
}

function numbersAt({ values, first }, index) {
  return first ? (index ? row(values, index - 1) : first) : row(values, index);
}

/** Readouts that signs join stay on one line. */
function equations(layout) {
  const groups = [];
  for (const entry of layout) {
    if (!entry.sign) groups.push(element("div", { class: "equation" }));
    groups.at(-1).append(readout(entry));
  }
  return groups;
}

function readout({ label, sign, parameters, size, columns }) {
  const shown = columns === 1 && size > VECTOR_LINES + 1 ? VECTOR_LINES : size;
  const entries = Array.from({ length: shown }, (_, i) =>
    element("span", { class: "entry", style: parameters && size > 1 && `color:var(--parameter-${i})` }));
  return element("div", { class: "readout" },
    element("span", { class: "sign" }, sign),
    element("span", { class: "label" }, ...rich(label)),
    element("span", { class: size > 1 ? "numbers vector" : "numbers", style: `--columns:${columns}` }, ...entries,
      shown < size && element("span", {}, `${size - shown} more`)));
}
