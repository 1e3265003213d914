// A small live figure in a lesson's text, moved by its handles or by the numbers in its caption.
import { withGesture } from "../lab/handles.js";
import { Panels } from "../lab/panels.js";
import { element, fill, problemNotice } from "../shell/dom.js";
import { rich } from "../shell/maths.js";
import { inlineControl } from "./scrubbing.js";

/** What each figure shows, for the handout. @type {WeakMap<Element, any>} */
export const views = new WeakMap();

/**
 * @param {HTMLElement} root
 * @param {import("../shell/channel.js").Lane} lane
 * @param {AbortSignal} signal
 */
export function create(root, lane, signal) {
  const [panels, finding] = [new Panels(null, () => {}), root.querySelector(".finding")];
  /** @type {Record<string, any>} */
  let settings = {};
  /** @type {import("../lab/handles.js").Gesture[]} */
  let gestures = [];
  /** @type {Map<string, (value: any) => void> | undefined} */
  let controls;
  const draw = () => views.has(root) && panels.show(views.get(root).panels, { index: 0, count: 1 });
  const ask = () => {
    root.setAttribute("aria-busy", "true");
    lane.ask({ address: settings, gestures });
  };

  /** @param {any} spec */
  function bind(spec) {
    const { node, set } = inlineControl(spec, (value) => {
      [settings, gestures] = [{ ...settings, [spec.name]: value }, []];
      ask();
    });
    root.querySelector(`[data-control="${spec.name}"]`)?.replaceChildren(node);
    return /** @type {[string, (value: any) => void]} */ ([spec.name, set]);
  }

  lane.onanswer = (answer) => {
    root.setAttribute("aria-busy", String(lane.busy));
    if (!answer.view) return fill(finding, answer.problem, (/** @type {string} */ text) => [problemNotice(text, ask)]);
    controls ??= new Map(answer.controls.map(bind));
    if (!lane.busy) [settings, gestures] = [answer.settings, []];
    if (!lane.busy || gestures.length) for (const [name, set] of controls) set(answer.settings[name]);
    const { warning, caption } = answer.view;
    fill(finding, [warning, caption], () => [element("strong", { class: "warning" }, ...rich(warning)), " ", ...rich(caption)]);
    root.dataset.drawn = JSON.stringify(answer.settings);
    views.set(root, answer.view);
    draw();
  };
  root.prepend(panels.node);
  root.addEventListener("rid-gesture", (event) => {
    gestures = withGesture(gestures, /** @type {CustomEvent} */ (event).detail);
    ask();
  });
  addEventListener("rid-restyle", draw, { signal });
  signal.addEventListener("abort", () => panels.remove());
  ask();
}
