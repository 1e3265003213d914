// A derivation shows its idea and its results. Its other steps unfold one at a time, or all at once.
import { typeset } from "../shell/maths.js";

/** @param {HTMLElement} control */
export function unfold(control) {
  const derivation = /** @type {HTMLElement} */ (control.closest(".derivation"));
  const steps = /** @type {HTMLElement[]} */ ([...derivation.querySelectorAll(".step")]);
  const [next, all] = /** @type {NodeListOf<HTMLElement>} */ (derivation.querySelectorAll("[data-unfold]"));
  const before = Number(derivation.dataset.unfolded ?? 0);
  const count = control === next ? before + 1 : before < steps.length ? steps.length : 0;
  derivation.dataset.unfolded = String(count);
  steps.forEach((step, i) => {
    step.toggleAttribute("data-folded", i >= count && !step.matches(".result"));
    step.toggleAttribute("data-reached", i < count);
  });
  all.textContent = count < steps.length ? `All ${steps.length} steps` : "Fold the steps";
  if (count === steps.length && control === next) all.focus();
  next.hidden = count === steps.length;
  typeset(derivation);
  (count ? steps[control === next ? count - 1 : 0] : derivation).scrollIntoView({ block: "nearest" });
}
