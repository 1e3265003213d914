// The browser paints a few screens of text beyond those in view, and sorts all of it into layers at every redraw.

/**
 * While a pointer is down on a slider, cuts the lesson's text off at the edges of the screen. Nothing that is in view changes.
 * @param {HTMLElement} lab
 * @param {AbortSignal} signal
 */
export function clipTextDuringDrags(lab, signal) {
  lab.addEventListener("pointerdown", ({ target }) => {
    const text = document.querySelector(".rid-text");
    const onSlider = target instanceof Element && target.matches("[type=range]");
    if (!onSlider || !(text instanceof HTMLElement) || "presenting" in document.documentElement.dataset) return;
    const { top, bottom } = text.getBoundingClientRect();
    text.style.clipPath = `inset(${-top}px -100vw ${bottom - innerHeight}px)`;
    const drag = new AbortController();
    for (const name of ["pointerup", "pointercancel", "scroll", "resize", "blur"]) {
      addEventListener(name, (event) => {
        if (name === "blur" && event.target !== window) return;
        text.style.clipPath = "";
        drag.abort();
      }, { capture: true, signal: drag.signal });
    }
  }, { signal });
}
