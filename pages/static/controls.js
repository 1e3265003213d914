// A lab's sliders and choices. The values live here; Python only ever gets a copy.
import { button, element, fill, formatNumber } from "./dom.js";
import { rich, spoken } from "./maths.js";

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
    for (const { spec, input } of this.#rows) {
      input.value = spec.log ? Math.log10(values[spec.name]) : values[spec.name];
      // A setting that a link or a preset has changed is never left folded away.
      if (spec.more && values[spec.name] !== spec.default && this.#applies(spec)) this.#open = true;
    }
    this.#refresh();
  }

  #row(spec) {
    const id = `rid-control-${++serial}`;
    const shared = { id, name: spec.name, "aria-label": spoken(spec.label), "aria-description": spec.help || null };
    const scale = spec.log ? Math.log10 : Number;
    const input = spec.options
      ? element("select", shared, ...spec.options.map(([value, text]) => element("option", { value }, text)))
      : element("input", { ...shared, type: "range", min: scale(spec.low), max: scale(spec.high), step: spec.step });
    input.addEventListener("input", () => {
      this.values[spec.name] = spec.options ? input.value : sliderValue(spec, Number(input.value));
      this.#refresh();
      this.#onchange();
    });
    const shown = element("span", { class: "value", "aria-hidden": "true" });
    const mark = spec.colour ? element("i", { class: "mark", style: `color:var(--${spec.colour.slice(1)})` }) : null;
    const label = element("label", { for: id }, mark, ...rich(spec.label));
    const node = element("div", { class: `control ${spec.options ? "choice" : "slider"}`, title: spec.help || null }, label, shown, input);
    return { spec, node, input, shown };
  }

  #applies(spec) {
    return Object.entries(spec.when).every(([name, values]) => values.includes(this.values[name]));
  }

  #refresh() {
    for (const { spec, node, input, shown } of this.#rows) {
      node.hidden = !this.#applies(spec) || (spec.more && !this.#open);
      if (spec.options) continue;
      shown.textContent = formatNumber(this.values[spec.name], 4);
      input.setAttribute("aria-valuetext", this.values[spec.name]);
    }
    this.#toggle.hidden = !this.#rows.some(({ spec }) => spec.more && this.#applies(spec));
    this.#toggle.textContent = this.#open ? "Fewer settings ▴" : "More settings ▾";
    this.#toggle.setAttribute("aria-expanded", this.#open);
  }
}

function sliderValue(spec, position) {
  const value = spec.log ? Number((10 ** position).toPrecision(3)) : position;
  return Math.min(spec.high, Math.max(spec.low, value));
}
