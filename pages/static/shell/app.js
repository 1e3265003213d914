// The course inside Streamlit's frame, with a server behind its channel.
import { connect } from "./channel.js";
import { loadPlotly, loadTypesetter } from "./libraries.js";
import { showPage } from "./page.js";
import { Socket } from "./socket.js";

/** @type {WeakMap<HTMLElement, AbortController>} */
const pages = new WeakMap();

connect((listener) => new Socket(`${window.rid.root.replace(/^http/, "ws")}rid/channel`, listener));
// These arrive while Streamlit starts. Whatever needs one asks again, and reports a failure.
loadTypesetter().then(() => window.rid.hasFigures && loadPlotly()).catch(() => {});

// On a phone, Streamlit's menu would stay open over the page that was chosen in it.
addEventListener("click", ({ target }) => {
  const menu = /** @type {Element} */ (target).closest?.('[data-testid="stSidebarNavLink"]')?.closest('[data-testid="stSidebar"]');
  const close = menu?.querySelector('[data-testid="stSidebarCollapseButton"] button');
  if (close instanceof HTMLElement) setTimeout(() => menu?.getAttribute("data-collapsed") === "false" && close.click());
}, { capture: true });

/**
 * @param {HTMLElement} place
 * @param {string} slug
 */
export function show(place, slug) {
  followTheme(place);
  if (pages.has(place)) return;
  const staying = new AbortController();
  pages.set(place, staying);
  showPage(place, slug, staying.signal);
}

/** @param {HTMLElement} place */
export function leave(place) {
  pages.get(place)?.abort();
  pages.delete(place);
}

/** @param {HTMLElement} place */
function followTheme(place) {
  const background = getComputedStyle(place).getPropertyValue("--st-background-color").trim();
  if (!background) return;
  const theme = parseInt(background.slice(1, 3), 16) < 128 ? "dark" : "light";
  if (document.documentElement.dataset.theme === theme) return;
  document.documentElement.dataset.theme = theme;
  dispatchEvent(new Event("rid-restyle"));
}
