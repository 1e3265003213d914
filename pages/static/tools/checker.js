// @ts-nocheck
// The checker's boxes. What is typed lives here and in the address; Python only gets a copy.
import { addressWith, LONGEST_LINK, readAddress, writeAddressSoon } from "../shell/address.js";
import { showHtml } from "../reading/article.js";
import { button, element, fill, problemNotice } from "../shell/dom.js";
import { formula } from "../shell/formula.js";
import { typeset } from "../shell/maths.js";
import { copyLinkButton } from "../shell/sharing.js";
import { draftOf, keepDraft } from "../shell/storage.js";
import { numberLines } from "./numbering.js";
import { listenToKeys, listenToReadings } from "./typing.js";

const PREVIEW_MS = 100;
const TYPING_MS = 700;
const PLAIN = { autocomplete: "off", autocapitalize: "off", autocorrect: "off", spellcheck: "false" };

export const create = (root, channel, signal) => new Checker(root, channel, signal);

/**
 * Whether one edit has left little of a text, as a paste over it does.
 * @type {(before: string, after: string) => boolean}
 */
function isReplaced(before, after) {
  let [start, end] = [0, 0];
  while (start < before.length && before[start] === after[start]) start++;
  while (end < Math.min(before.length, after.length) - start && before.at(-1 - end) === after.at(-1 - end)) end++;
  return start + end < before.length / 2;
}

class Checker {
  #root;
  #channel;
  #timer;
  #previewTimer;
  #read = []; // where each line starts, and its TeX
  #declared = {}; // the shapes that the student has set; the rest are proposed afresh
  #identity = this.#box("identity", 7);
  #given = this.#box("given", 2);
  #focused = this.#identity;
  #preview = element("div", { class: "preview", "aria-hidden": "true" });
  #keys = element("div");
  #shapes = element("div", { class: "shapes" });
  #propose = button("Propose again", () => this.#declare({}), { hidden: true });
  #mine = button("Back to mine", () => this.#open(draftOf("checker")), { hidden: true });
  #example = null; // the example whose Given and shapes are still in place, as it now stands in the box
  #renumber;
  #result = element("div", { class: "result rid-article", "aria-live": "polite" });

  constructor(root, channel, signal) {
    this.#root = root;
    this.#channel = channel;
    this.#keys.append(...root.children);
    typeset(this.#keys);
    const labelled = (title, note, box) =>
      element("label", {}, element("strong", {}, title), element("span", {}, note), box);
    root.append(
      element("div", { class: "card inputs" },
        labelled("Identity or derivation", "one step a line", this.#identity),
        this.#preview, this.#keys,
        labelled("Given", "definitions and assumptions, one a line", this.#given),
        element("fieldset", {},
          element("legend", {}, element("strong", {}, "Shapes"), element("span", {}, "proposed; change any")),
          this.#shapes),
        element("div", { class: "actions" },
          button("Check", () => this.#check(), { class: "primary" }),
          copyLinkButton(() => addressWith(this.#state())), this.#propose,
          button("Clear", () => (this.#open({}), this.#identity.focus())), this.#mine)),
      this.#result);
    this.#renumber = numberLines(this.#identity);
    this.#result.addEventListener("click", ({ target }) => target.dataset.select && this.#select(target.dataset.select));
    listenToKeys(this.#keys, () => this.#focused);
    listenToReadings(this.#result, (change) => this.#apply(change));
    addEventListener("rid-preset", ({ detail }) => this.#open(detail), { signal });
    signal.addEventListener("abort", () => [this.#previewTimer, this.#timer].forEach(clearTimeout));
    channel.onanswer = (answer) => this.#update(answer);
    const address = readAddress();
    this.#open("identity" in address || "given" in address ? address : draftOf("checker") ?? JSON.parse(root.dataset.first));
  }

  #update({ html, problem, shapes, read }) {
    if (this.#channel.busy) return;
    if (problem) this.#result.replaceChildren(problemNotice(problem));
    else showHtml(this.#result, html);
    this.#read = read ?? [];
    this.#showLineAtCaret();
    if (shapes && !this.#timer) this.#showShapes(shapes);
    this.#root.setAttribute("aria-busy", Boolean(this.#timer));
  }

  #box(name, rows) {
    const onkeydown = (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && this.#check();
    const onfocus = ({ target }) => (this.#focused = target);
    const onclick = () => this.#showLineAtCaret();
    return element("textarea", { name, rows, ...PLAIN, oninput: () => this.#typed(), onkeydown, onfocus, onclick });
  }

  /** On a phone the verdicts are out of sight, so the line being typed is typeset under its box. */
  #showLineAtCaret() {
    const caret = [...this.#identity.value.slice(0, this.#identity.selectionStart)].length;
    const tex = this.#read.findLast(([start]) => start <= caret)?.[1];
    fill(this.#preview, tex, () => (tex ? [formula(tex)] : []));
  }

  /** @param {{identity?: string, given?: string, shapes?: Record<string, string>}} change */
  #apply({ identity = this.#identity.value, given = this.#given.value, shapes }) {
    this.#identity.value = identity;
    this.#given.value = given;
    this.#declare({ ...this.#declared, ...shapes });
    this.#keep();
  }

  #typed() {
    const [before, now] = [this.#example, this.#identity.value];
    if (before && before.given === this.#given.value && isReplaced(before.identity, now)) {
      // What an example took as given would make the student's own derivation false.
      [this.#given.value, this.#declared, this.#example] = ["", {}, null];
    } else if (before) this.#example = before.given === this.#given.value ? { ...before, identity: now } : null;
    this.#checkSoon();
    this.#keep();
  }

  #keep() {
    if ((this.#identity.value + this.#given.value).trim()) keepDraft("checker", this.#state());
    this.#mine.hidden = true;
  }

  #open({ identity = "", given = "", shapes = "" }) {
    this.#identity.value = identity;
    this.#given.value = given;
    const same = (other) => other.identity === identity && (other.given ?? "") === given;
    const examples = [...document.querySelectorAll(".chips [data-preset]")].map(({ dataset }) => Object.fromEntries(new URLSearchParams(dataset.preset)));
    const mine = draftOf("checker");
    this.#example = examples.some(same) ? { identity, given } : null;
    this.#mine.hidden = !mine || same(mine);
    const pairs = shapes.split(";").filter((pair) => pair.trim()).map((pair) => pair.split(":"));
    this.#declare(Object.fromEntries(pairs.map(([name, shape = ""]) => [name.trim(), shape.trim()])));
  }

  #declare(shapes) {
    this.#declared = shapes;
    this.#renumber();
    this.#check();
  }

  #showShapes(rows) {
    fill(this.#shapes, rows.map(([name, tex]) => [name, tex]), (names) => names.map(([name, tex]) =>
      element("label", {}, formula(tex), element("input", {
        type: "text", name: `shape-${name}`, "data-name": name, "aria-label": `Shape of ${name}`, ...PLAIN,
        oninput: () => this.#shapeEdited(),
      }))));
    this.#shapes.querySelectorAll("input").forEach((input, i) => {
      if (input !== document.activeElement) input.value = rows[i][2];
    });
  }

  // One edit fixes them all. Otherwise the others would shift to hide a misfit.
  #shapeEdited() {
    const inputs = [...this.#shapes.querySelectorAll("input")].filter((input) => input.value.trim());
    this.#declared = Object.fromEntries(inputs.map((input) => [input.dataset.name, input.value]));
    this.#checkSoon();
    this.#keep();
  }

  #state() {
    const shapes = Object.entries(this.#declared).map((pair) => pair.join(": ")).join("; ");
    return { identity: this.#identity.value, given: this.#given.value || null, shapes: shapes || null };
  }

  #checkSoon() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#check(), TYPING_MS);
    this.#previewTimer ??= setTimeout(() => this.#ask({ preview: true }), PREVIEW_MS);
    this.#root.setAttribute("aria-busy", true);
  }

  #check() {
    clearTimeout(this.#timer);
    this.#timer = null;
    const [identity, given] = [this.#identity.value, this.#given.value];
    if (identity.length + given.length <= LONGEST_LINK) writeAddressSoon(this.#state());
    this.#propose.hidden = !Object.keys(this.#declared).length;
    this.#root.setAttribute("aria-busy", true);
    this.#ask({});
  }

  /** @param {{preview?: boolean}} options */
  #ask(options) {
    clearTimeout(this.#previewTimer);
    this.#previewTimer = null;
    this.#channel.ask({ identity: this.#identity.value, given: this.#given.value, shapes: this.#declared, ...options });
  }

  #select(places) {
    // Python counts characters, and a text box counts UTF-16 units.
    const characters = [...this.#identity.value];
    this.#identity.focus();
    this.#identity.setSelectionRange(...places.split(" ").map((at) => characters.slice(0, at).join("").length));
  }
}
