// Changes to the page that cost the browser nothing if the node is already as it should be.

/**
 * Keeps the text node. A new one would make the browser search the whole lesson again for Streamlit's :has() rules.
 * @param {Node} node
 * @param {string} text
 */
export function setText(node, text) {
  const own = node.firstChild;
  if (!(own instanceof Text) || own.nextSibling) node.textContent = text;
  else if (own.data !== text) own.data = text;
}

/**
 * Assigning to `hidden` would have the node styled again, even if nothing changed.
 * @param {Element} node
 * @param {unknown} hidden
 */
export function setHidden(node, hidden) {
  node.toggleAttribute("hidden", Boolean(hidden));
}
