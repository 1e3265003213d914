// @ts-nocheck
// The kinds of control. Each gives its nodes and a way to set it, and reports the user's changes.
import { setText } from "../shell/changes.js";
import { element, formatNumber } from "../shell/dom.js";

const PLAIN = { autocomplete: "off", autocapitalize: "off", autocorrect: "off", spellcheck: "false" };

// In a text field these keys write or move the caret, so a presentation must not take them for Play or for the next slide.
addEventListener("keydown", (event) => {
  if (/^( |Arrow.*|Home|End)$/.test(event.key) && event.target.matches?.(".control input[type=text]")) event.stopImmediatePropagation();
}, { capture: true });

export function text(spec, attributes, changed) {
  const input = element("input", { ...attributes, ...PLAIN, type: "text", maxlength: spec.longest, placeholder: spec.placeholder || null });
  input.addEventListener("input", () => changed(input.value));
  return { nodes: [input], input, set: (value) => input.value === value || (input.value = value) };
}

export function choice(spec, attributes, changed) {
  const options = spec.options.map(([value, label]) => element("option", { value }, label));
  const select = element("select", { ...attributes, oninput: () => changed(select.value) }, ...options);
  return { nodes: [select], set: (value) => (select.value = value) };
}

export function ticks(spec, { name, ...attributes }, changed) {
  const oninput = () => changed(boxes.filter((box) => box.checked).map((box) => box.value).join());
  const boxes = spec.options.map(([value]) => element("input", { type: "checkbox", name, value, oninput }));
  const labels = boxes.map((box, i) => element("label", {}, box, spec.options[i][1]));
  return {
    nodes: [element("div", { ...attributes, class: "ticks", role: "group" }, ...labels)],
    set: (value) => boxes.forEach((box) => (box.checked = value.split(",").includes(box.value))),
  };
}

export function slider(spec, attributes, changed) {
  const scale = spec.log ? Math.log10 : Number;
  const limits = { min: scale(spec.low), max: scale(spec.high), step: spec.step };
  const range = element("input", { ...attributes, ...limits, type: "range" });
  const shown = spec.typed
    ? element("input", { ...limits, type: "number", name: `${spec.name}-typed`, required: true, "aria-label": `${attributes["aria-label"]}, typed` })
    : element("span", { class: "value", "aria-hidden": "true" });
  let current;

  function show(value) {
    current = value;
    range.setAttribute("aria-valuetext", value);
    if (!spec.typed) setText(shown, formatNumber(value, 4));
    else if (shown.valueAsNumber !== value) shown.value = value;
  }

  function set(value) {
    range.value = scale(value);
    show(value);
  }

  range.addEventListener("input", () => {
    const value = spec.log ? Number((10 ** range.value).toPrecision(3)) : Number(range.value);
    show(Math.min(spec.high, Math.max(spec.low, value)));
    changed(current);
  });
  shown.addEventListener("input", () => {
    if (!shown.validity.valid) return;
    set(shown.valueAsNumber);
    changed(current);
  });
  shown.addEventListener("change", () => shown.reportValidity());
  return { nodes: [shown, range], set };
}
