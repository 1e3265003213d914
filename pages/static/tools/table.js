// The page for one's own data: a source, and the lab that models it.
import { create as createLab } from "../lab/lab.js";
import { Lane } from "../shell/channel.js";
import { offerSources } from "./source.js";

/**
 * @param {HTMLElement} root
 * @param {Lane} lane
 * @param {AbortSignal} signal
 */
export function create(root, lane, signal) {
  const place = /** @type {HTMLElement} */ (root.querySelector(".rid-lab"));
  const model = new Lane({}, signal);
  /** @type {{carryOver: () => void} | undefined} */
  let lab;
  offerSources(root, lane, model, {
    reading: () => place.setAttribute("aria-busy", "true"),
    read(table) {
      place.hidden = !table;
      if (!table) return;
      model.fixed = { ...table, ask: "model" };
      if (lab) lab.carryOver();
      else lab = createLab(place, model, signal);
    },
  });
}
