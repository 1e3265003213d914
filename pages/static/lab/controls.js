// @ts-nocheck
// A lab's sliders, choices and text fields. The values live here; Python only ever gets a copy.
import { setHidden } from "../shell/changes.js";
import { button, element, fill, formatNumber } from "../shell/dom.js";
import { choice, slider, text, ticks } from "./fields.js";
import { rich, spoken } from "../shell/maths.js";

let serial = 0;
const isButton = (spec) => spec.button || spec.unseen;
const isText = (spec) => "longest" in spec;

export class Controls {
  values = {};
  /** Null for each control that there once was, so that the address can lose it. */
  retired = {};
  /** The names of the controls that the user has moved. */
  touched = new Set();
  node = element("div", { class: "controls", role: "group", "aria-label": "Settings" });
  /** The buttons for a new seed and for undoing edits, which stand with the lab's tools. */
  buttons = element("span", { class: "buttons" });
  #rows = [];
  #open = false;
  #only = null; // the names of the controls to show, or null for all
  #editsOf = new Map(); // the edited points of each data set that is not shown
  #typedIn = null; // the text field that was typed in last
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
    const focused = this.#rows.find(({ field }) => field.input === document.activeElement);
    const isNew = this.#build(specs, focused);
    if (isNew) focused?.field.input.focus({ preventScroll: true });
    return isNew;
  }

  /** The row of the `focused` text field is used again, so that it keeps its text and its caret. */
  #build(specs, focused) {
    return fill(this.node, specs, () => {
      for (const { spec } of this.#rows) this.retired[spec.name] = null;
      this.#rows = specs.map((spec) => (isText(spec) && spec.name === focused?.spec.name ? { ...focused, spec } : this.#row(spec)));
      this.buttons.replaceChildren(...this.#rows.filter(({ spec }) => isButton(spec)).map(({ node }) => node));
      const nodes = (key, value) => this.#rows.filter(({ spec }) => spec[key] === value && !isButton(spec)).map(({ node }) => node);
      const groups = [...new Set(specs.map((spec) => spec.group))].filter(Boolean);
      if (!groups.length) return [...nodes("more", false), this.#toggle, ...nodes("more", true)];
      const group = (name) => element("fieldset", {}, element("legend", {}, name), ...nodes("group", name));
      return [...groups.map(group), this.#toggle];
    });
  }

  set(values) {
    this.values = { ...values };
    for (const { spec, field } of this.#rows) {
      // An answer may be older than the text that is being typed.
      if (field.input === this.#typedIn && field.input === document.activeElement) this.values[spec.name] = field.input.value;
      else field.set(values[spec.name]);
      // A setting that a link or a preset has changed is never left folded away.
      if (spec.more && !isButton(spec) && values[spec.name] !== spec.default && this.#applies(spec)) this.#open = true;
    }
    this.#refresh();
  }

  /** @param {string[] | null} names of the only controls to show, or null for all */
  showOnly(names) {
    if (String(names) === String(this.#only)) return;
    this.#only = names;
    this.#refresh();
  }

  /** Null for each control that is at its default, which a short link can leave out. */
  get needless() {
    const untouched = this.#rows.filter(({ spec }) => this.values[spec.name] === spec.default);
    return Object.fromEntries(untouched.map(({ spec }) => [spec.name, null]));
  }

  /** The label, the value as text and the name of each control that has an effect at these values. */
  describe(values) {
    return this.#rows.filter(({ spec }) => this.#applies(spec, values)).map(({ spec }) => {
      const value = values[spec.name];
      if (spec.unseen) return [spec.label, String(value.split("*").filter(Boolean).length), spec.name];
      // A typed dollar sign would start a formula in the note about pins.
      if (isText(spec)) return [spec.label, value.replaceAll("$", "").trim() || "(empty)", spec.name];
      const shown = spec.options ? new Map(spec.options).get(value) ?? value : formatNumber(value, 4);
      return [spec.button ? "Seed" : spec.label, shown, spec.name];
    });
  }

  /**
   * Whether an address gives these values, in every control that has an effect.
   * @param {Record<string, string>} address
   * @param {Record<string, any>} values
   */
  match(address, values) {
    return this.#rows.filter(({ spec }) => this.#applies(spec, values)).every(({ spec: { name, default: usual } }) =>
      (typeof usual === "number" ? Number : String)(address[name] ?? usual) === values[name]);
  }

  /** The value of the control that sets this symbol of the text. */
  valueOf(symbol) {
    return this.values[this.#rows.find(({ spec }) => spec.symbol === symbol && this.#applies(spec))?.spec.name];
  }

  #change(name, value) {
    for (const { spec } of this.#rows.filter((row) => row.spec.of === name)) {
      this.#editsOf.set(this.values[name], this.values[spec.name]);
      this.values[spec.name] = this.#editsOf.get(value) ?? "";
    }
    this.values[name] = value;
    this.touched.add(name);
    this.#refresh();
    this.#onchange();
  }

  #row(spec) {
    if (isButton(spec)) {
      const next = () => (spec.unseen ? spec.default : (this.values[spec.name] + 1) % (spec.high + 1));
      const attributes = { name: spec.name, title: spec.help || null };
      return { spec, field: { set() {} }, node: button(spec.unseen ? "Undo edits" : spec.label, () => this.#change(spec.name, next()), attributes) };
    }
    const id = `rid-control-${++serial}`;
    const shared = { id, name: spec.name, "aria-label": spoken(spec.label), "aria-description": spec.help || null };
    const field = (isText(spec) ? text : spec.several ? ticks : spec.options ? choice : slider)(spec, shared, (value) => {
      this.#typedIn = field.input ?? null;
      this.#change(spec.name, value);
    });
    const label = element("label", { for: spec.several ? null : id }, ...rich(spec.label));
    const long = spec.typed && shared["aria-label"].length > 10;
    const kind = isText(spec) ? (spec.wide ? "textual formula" : "textual") : spec.options ? "choice" : long ? "long" : "";
    const attributes = { class: `control ${kind}`, title: spec.help || null };
    return { spec, field, node: element("div", attributes, label, ...field.nodes) };
  }

  #applies(spec, values = this.values) {
    return Object.entries(spec.when).every(([name, wanted]) => String(values[name]).split(",").some((value) => wanted.includes(value)));
  }

  #refresh() {
    for (const { spec, node } of this.#rows) {
      const folded = this.#only ? !this.#only.includes(spec.name) : spec.more && !spec.button && !this.#open;
      const needless = spec.unseen ? !this.values[spec.name] : folded;
      setHidden(node, !this.#applies(spec) || needless);
    }
    setHidden(this.#toggle, Boolean(this.#only) || !this.#rows.some(({ spec }) => spec.more && !isButton(spec) && this.#applies(spec)));
    fill(this.#toggle, this.#open, (open) => [open ? "Fewer settings ▴" : "More settings ▾"]);
    this.#toggle.setAttribute("aria-expanded", this.#open);
  }
}
