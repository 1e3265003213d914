// A symbol tells its meaning, size and present value on hover, focus or tap.
import { element, formatNumber } from "../shell/dom.js";
import { formula } from "../shell/formula.js";
import { rich } from "../shell/maths.js";

const MOST_ENTRIES = 16;
/** @type {(tex: string) => string} */
const bare = (tex) => tex.replace(/[{}\s]/g, "");

/**
 * @param {HTMLElement} root
 * @param {unknown} _lane
 * @param {AbortSignal} signal
 */
export function create(root, _lane, signal) {
  /** @type {Record<string, {name: string, tex: string, meaning: string, size: string, colour: string}>} */
  const symbols = JSON.parse(root.dataset.symbols ?? "{}");
  const ids = new Map(Object.entries(symbols).map(([id, { tex }]) => [bare(tex), id]));
  const tip = element("div", { class: "tip", id: "symbol-tip", role: "tooltip", hidden: true });
  const text = /** @type {HTMLElement} */ (root.parentElement);
  /** @type {Element | null} */
  let owner = null;

  // In the prose, a formula that is one symbol alone counts. The first of each can be tabbed to.
  const met = new Set();
  for (const node of /** @type {NodeListOf<HTMLElement>} */ (text.querySelectorAll(".rid-article:first-child > p > .math.inline"))) {
    const id = ids.get(bare(node.querySelector("annotation")?.textContent ?? ""));
    if (!id) continue;
    node.dataset.symbol = id;
    if (!met.has(id)) node.tabIndex = 0;
    met.add(id);
  }
  const colours = Object.entries(symbols).filter(([, { colour }]) => colour).map(([id, { colour }]) =>
    `:is(.step.result, .symbols, .worked-example) [data-symbol="${id}"] { color: color-mix(in srgb, var(--${colour.slice(1)}) 80%, var(--ink)) !important; }`);
  root.append(tip, element("style", { class: "symbol-colours" }, colours.join("\n")));

  /** @param {Element | null} node */
  function explain(node) {
    owner?.removeAttribute("aria-describedby");
    owner = node;
    tip.hidden = !node;
    if (!(node instanceof HTMLElement)) return;
    const { name, tex, meaning, size } = symbols[node.dataset.symbol ?? ""];
    const detail = { name, value: null, when: "" };
    dispatchEvent(new CustomEvent("rid-value-wanted", { detail }));
    tip.replaceChildren(
      element("p", {}, formula(tex), ": ", ...rich(meaning), ". ", element("span", { class: "size" }, size)),
      detail.value ? element("p", { class: "present" }, `In the lab${detail.when && `, at ${detail.when}`}: `, written(detail.value)) : "");
    node.setAttribute("aria-describedby", tip.id);
    const { left, width, top, bottom } = node.getBoundingClientRect();
    tip.style.left = `${Math.max(4, Math.min(innerWidth - tip.offsetWidth - 4, left + width / 2 - tip.offsetWidth / 2))}px`;
    tip.style.top = `${top > tip.offsetHeight + 70 ? top - tip.offsetHeight : bottom}px`;
  }

  for (const name of ["mouseover", "focusin", "click"]) {
    addEventListener(name, ({ target }) => {
      if (!(target instanceof Element) || tip.contains(target)) return;
      const node = target.closest("[data-symbol]");
      if (node !== owner && (node || name !== "mouseover" || owner !== document.activeElement)) explain(node);
    }, { signal });
  }
  addEventListener("keydown", ({ key }) => key === "Escape" && explain(null), { signal });
  addEventListener("scroll", () => owner && explain(owner.matches(":hover, :focus") ? owner : null), { signal, capture: true });
}

/** @type {(value: {numbers: ArrayLike<number>, columns: number, rows?: number}) => Node | string} */
function written({ numbers, columns, rows = numbers.length / columns }) {
  if (numbers.length === 1) return formatNumber(numbers[0], 4);
  if (rows * columns > Math.min(numbers.length, MOST_ENTRIES)) return `${rows} × ${columns}, starting with ${formatNumber(numbers[0], 4)}`;
  return element("span", { class: "matrix", style: `--columns:${columns}` }, ...Array.from(numbers, (x) => element("span", {}, formatNumber(x, 4))));
}
