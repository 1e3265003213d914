// Where the reader was on a page, so that Back and a reload return there.
// The text comes late and changes height as it is typeset, so a place is a block and a distance from it.

const BLOCKS = ".rid-text .rid-article > *";
const SETTLE_MS = 1500; // without a change in the page, after which the place is left to the reader
const [visit] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
let returning = ["reload", "back_forward"].includes(visit?.type);

history.scrollRestoration = "manual";
// A link of ours imitates this event, and only the browser's own means Back or Forward.
addEventListener("popstate", ({ isTrusted }) => (returning = isTrusted), { capture: true });

/** @typedef {{block: number, offset: number, open: number[]}} Place block −1 is the top of the page */

/**
 * @param {HTMLElement} root
 * @param {AbortSignal} signal ends the page
 */
export function keepPlace(root, signal) {
  const [path, restoring] = [location.pathname, new AbortController()];
  const [key, saved] = [`rid-lab-place ${path}`, returning && read(`rid-lab-place ${path}`)];
  let timer = 0;
  returning = false;
  if (saved) restore(root, saved, restoring);
  else restoring.abort();
  signal.addEventListener("abort", () => (restoring.abort(), clearTimeout(timer)));

  function save() {
    if (location.pathname !== path || !restoring.signal.aborted || !root.isConnected) return;
    try {
      sessionStorage.setItem(key, JSON.stringify(placeIn(root)));
    } catch {
      // With no storage, the page opens at its top.
    }
  }

  addEventListener("scroll", () => (clearTimeout(timer), (timer = setTimeout(save, 150))), { capture: true, passive: true, signal });
  for (const name of ["click", "pagehide"]) addEventListener(name, save, { capture: true, signal });
}

/** @type {(key: string) => Place | null} */
function read(key) {
  try {
    return JSON.parse(sessionStorage.getItem(key) ?? "null");
  } catch {
    return null;
  }
}

/** @type {(root: HTMLElement) => Place} */
function placeIn(root) {
  const blocks = [...root.querySelectorAll(BLOCKS)].map((node) => node.getBoundingClientRect());
  const block = blocks.findLastIndex(({ top, height }) => height && top <= 100);
  const open = [...root.querySelectorAll("details")].flatMap((node, i) => (node.open && node.matches(".optional") ? [i] : []));
  return { block, offset: (blocks[block] ?? root.getBoundingClientRect()).top, open };
}

/** @type {(root: HTMLElement, place: Place, restoring: AbortController) => void} */
function restore(root, { block, offset, open }, restoring) {
  const { signal } = restoring;
  let timer = 0;
  const observer = new ResizeObserver(() => {
    const details = root.querySelectorAll("details");
    for (const i of open) details[i]?.setAttribute("open", "");
    const node = block < 0 ? root : root.querySelectorAll(BLOCKS)[block];
    if (!node) return;
    const { top, height } = node.getBoundingClientRect();
    (root.closest('[data-testid="stMain"]') ?? window).scrollBy(0, top - Math.max(offset, block < 0 ? -Infinity : -height));
    clearTimeout(timer);
    timer = setTimeout(() => root.querySelector(".waiting, .picture[aria-busy=true]") || restoring.abort(), SETTLE_MS);
  });
  observer.observe(root);
  signal.addEventListener("abort", () => observer.disconnect());
  for (const name of ["wheel", "touchstart", "keydown", "pointerdown"]) addEventListener(name, () => restoring.abort(), { capture: true, passive: true, signal });
}
