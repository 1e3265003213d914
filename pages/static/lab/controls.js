// @ts-nocheck
// A lab's sliders and choices. The values live here; Python only ever gets a copy.
import { button, element, fill, formatNumber } from "../shell/dom.js";
import { choice, slider, ticks } from "./fields.js";
import { rich, spoken } from "../shell/maths.js";

let serial = 0;

export class Controls {
  values = {};
  node = element("div", { class: "controls", role: "group", "aria-label": "Settings" });
  #rows = [];
  #open = false;
  #onchange;
  #toggle = button("", () => {
    this.#open = !this.#open;
    this.#refresh();
  }, { class: "more" });

  constructor(onchange) {
    this.#onchange = onchange;
  }

  /** Says whether these are new controls. */
  define(specs) {
    return fill(this.node, specs, () => {
      this.#rows = specs.map((spec) => this.#row(spec));
      const nodes = (key, value) => this.#rows.filter(({ spec }) => spec[key] === value).map(({ node }) => node);
      const groups = [...new Set(specs.map((spec) => spec.group))].filter(Boolean);
      if (!groups.length) return [...nodes("more", false), this.#toggle, ...nodes("more", true)];
      const group = (name) => element("fieldset", {}, element("legend", {}, name), ...nodes("group", name));
      return [...groups.map(group), this.#toggle];
    });
  }

  set(values) {
    this.values = { ...values };
    for (const { spec, field } of this.#rows) {
      field.set(values[spec.name]);
      // A setting that a link or a preset has changed is never left folded away.
      if (spec.more && values[spec.name] !== spec.default && this.#applies(spec)) this.#open = true;
    }
    this.#refresh();
  }

  /** Null for each control that is at its default, which a short link can leave out. */
  get needless() {
    const untouched = this.#rows.filter(({ spec }) => this.values[spec.name] === spec.default);
    return Object.fromEntries(untouched.map(({ spec }) => [spec.name, null]));
  }

  /** The label and the value, as text, of each control that has an effect. */
  get described() {
    return this.#rows.filter(({ spec }) => this.#applies(spec)).map(({ spec }) => {
      const value = this.values[spec.name];
      return [spec.label, spec.options ? new Map(spec.options).get(value) : formatNumber(value, 4)];
    });
  }

  #row(spec) {
    const id = `rid-control-${++serial}`;
    const shared = { id, name: spec.name, "aria-label": spoken(spec.label), "aria-description": spec.help || null };
    const field = (spec.several ? ticks : spec.options ? choice : slider)(spec, shared, (value) => {
      this.values[spec.name] = value;
      this.#refresh();
      this.#onchange();
    });
    const mark = spec.colour ? element("i", { class: "mark", style: `color:var(--${spec.colour.slice(1)})` }) : null;
    const label = element("label", { for: spec.several ? null : id }, mark, ...rich(spec.label));
    const long = spec.typed && shared["aria-label"].length > 10;
    const attributes = { class: `control ${spec.options ? "choice" : long ? "long" : ""}`, title: spec.help || null };
    return { spec, field, node: element("div", attributes, label, ...field.nodes) };
  }

  #applies(spec) {
    return Object.entries(spec.when).every(([name, values]) => values.includes(this.values[name]));
  }

  #refresh() {
    for (const { spec, node } of this.#rows) node.hidden = !this.#applies(spec) || (spec.more && !this.#open);
    this.#toggle.hidden = !this.#rows.some(({ spec }) => spec.more && this.#applies(spec));
    fill(this.#toggle, this.#open, (open) => [open ? "Fewer settings ▴" : "More settings ▾"]);
    this.#toggle.setAttribute("aria-expanded", this.#open);
  }
}
