// The runs that stay as faint curves, and the note that says how each differs from the present one.
import { setHidden } from "../shell/changes.js";
import { button, element, fill } from "../shell/dom.js";
import { rich } from "../shell/maths.js";

const MOST = 3;

/**
 * @typedef {object} Run what the figures show
 * @property {any} view
 * @property {Record<string, any>} settings
 * @property {[string, string, string][]} described the label, value and name of each setting that has an effect
 * @property {Question} request
 */

export class Pins {
  pin = button("Pin this run", () => this.#set([...this.#runs, this.#shown].slice(-MOST)));
  unpin = button("Unpin", () => this.#set([]), { hidden: true });
  note = element("p", { class: "pinned", hidden: true });
  /** @type {Run[]} */
  #runs = [];
  /** @type {any} */
  #shown;
  #onchange;

  /** @param {() => void} onchange */
  constructor(onchange) {
    this.#onchange = onchange;
  }

  get panels() {
    return this.#runs.map(({ view }) => view.panels);
  }

  /** The note's sentences about the runs, as text with mathematics. */
  get sentences() {
    const each = this.#runs.map((run) => differences(run, this.#shown).join("; "));
    if (each.length === 1 && !each[0]) return ["Pinned. Change a setting, and this run stays as faint curves."];
    if (each.length === 1) return [`The faint curves had ${each[0]}.`];
    return each.map((text, i) => `Pin ${i + 1} had ${text || "the present settings"}.`);
  }

  /** @param {Run} shown */
  compareWith(shown) {
    this.#shown = shown;
    for (const node of [this.note, this.unpin]) setHidden(node, !this.#runs.length);
    fill(this.note, this.sentences, (/** @type {string[]} */ lines) => [...rich(lines.join(" ")), " A link does not keep pins."]);
  }

  /** @param {Run[]} runs */
  #set(runs) {
    this.#runs = runs;
    this.pin.focus();
    this.#onchange();
  }
}

/** @type {(pinned: Run, shown: Run) => string[]} */
function differences(pinned, shown) {
  const source = (/** @type {Run} */ { request }) => JSON.stringify([request.example, request.file?.key, request.options]);
  const counts = new Map(shown.described.map(([, value, name]) => [name, value]));
  const settings = pinned.described.filter(([, , name]) => pinned.settings[name] !== shown.settings[name] || !counts.has(name));
  return [
    ...(pinned.request.rule === shown.request.rule && (pinned.request.roles ?? "") === (shown.request.roles ?? "") ? [] : ["another rule"]),
    ...(source(pinned) === source(shown) ? [] : ["other data"]),
    ...settings.map(([label, value, name]) => (name === "edits" && counts.get(name) === value ? "other edited points" : `${label} = ${value}`)),
  ];
}
