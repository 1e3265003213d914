// KaTeX itself, where there is no Streamlit to lend it.
import katex from "katex";

/** @type {(tex: string, options: object) => Element} */
export function render(tex, options) {
  const holder = document.createElement("span");
  holder.innerHTML = katex.renderToString(tex, { ...options, throwOnError: false });
  return /** @type {Element} */ (holder.firstElementChild);
}
