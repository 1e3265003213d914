// @ts-nocheck
/**
 * An element. Children that are strings become text, never markup.
 * @returns {any}
 */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.filter((child) => child != null && child !== false));
  return node;
}

export function button(label, onclick, attributes = {}) {
  return element("button", { type: "button", onclick, ...attributes }, label);
}

/**
 * @param {string | (string | Node)[]} text
 * @param {(() => void) | false} [again] is offered as a button
 */
export function problemNotice(text, again) {
  return element("p", { class: "rid notice", role: "alert" }, ...[text].flat(), again && " ", again && button("Try again", again));
}

const filled = new WeakMap();

/** Rebuilds a node's children, but only if what they are made from has changed. */
export function fill(node, source, build) {
  const key = JSON.stringify(source);
  if (filled.get(node) === key) return false;
  filled.set(node, key);
  node.replaceChildren(...build(source));
  return true;
}

const RAISED = Object.fromEntries([..."-0123456789"].map((c, i) => [c, "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"[i]]));

export function formatNumber(value, digits = 3) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  let text;
  if (size >= 1e5 || (size > 0 && size < 1e-3)) {
    const [mantissa, exponent] = value.toExponential(digits - 2).split("e");
    const power = `10${[...String(Number(exponent))].map((c) => RAISED[c]).join("")}`;
    text = Number(mantissa) === 1 ? power : `${Number(mantissa)}×${power}`;
  } else {
    text = size >= 10 ** (digits - 1) ? value.toFixed(0) : String(Number(value.toPrecision(digits)));
  }
  return text.replace("-", "−");
}
