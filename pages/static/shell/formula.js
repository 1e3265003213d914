// @ts-nocheck
// Typesetting, by the rehype-katex plugin that Streamlit ships. Without it, the TeX is shown.
const NAMESPACES = { math: "http://www.w3.org/1998/Math/MathML", svg: "http://www.w3.org/2000/svg" };
const ATTRIBUTES = { className: "class", ariaHidden: "aria-hidden", strokeWidth: "stroke-width", dataSymbol: "data-symbol" };
const CACHE_SIZE = 2000;
const SHIFTED_TIME = /\([tk][-+]\w\)/g; // in braces, a line cannot break inside u(t-1)
const cache = new Map();
let plugin;

/** @param {{default: Function}} module */
export function useTypesetter(module) {
  plugin = module.default({ strict: false, trust: ({ command }) => command === "\\htmlData" });
  cache.clear();
}

function toDom({ type, value, tagName, properties, children }, namespace = "http://www.w3.org/1999/xhtml") {
  if (type === "text") return value;
  const node = document.createElementNS(NAMESPACES[tagName] ?? namespace, tagName);
  for (const [name, setting] of Object.entries(properties)) {
    node.setAttribute(ATTRIBUTES[name] ?? name, [setting].flat().join(" "));
  }
  node.append(...children.map((child) => toDom(child, node.namespaceURI)));
  return node;
}

export function formula(tex) {
  if (!cache.has(tex)) {
    const children = [{ type: "text", value: tex.replace(SHIFTED_TIME, "{$&}") }];
    const source = { type: "element", tagName: "span", properties: { className: ["math-inline"] }, children };
    const tree = { type: "root", children: [source] };
    plugin?.(tree, { message() {} });
    if (cache.size > CACHE_SIZE) cache.clear();
    cache.set(tex, toDom(tree.children[0]));
  }
  return cache.get(tex).cloneNode(true);
}
