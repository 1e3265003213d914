// The workshop's rule as a program, which follows the text and the sliders while it is in view.
import { Lane } from "../shell/channel.js";
import { download } from "../shell/sharing.js";

/**
 * @param {HTMLDetailsElement} root
 * @param {() => Question} present the rule and its settings
 * @param {AbortSignal} signal
 * @returns {() => void} brings it up to date
 */
export function offerCode(root, present, signal) {
  /** @type {(selector: string) => any} */
  const part = (selector) => root.querySelector(selector);
  const [language, n, save] = ["language", "n", "download"].map((name) => part(`[name=${name}]`));
  const lane = new Lane({ ask: "rule-code" }, signal);

  function update() {
    if (!root.open) return;
    save.disabled = true;
    lane.ask({ ...present(), language: language.value, n: n.valueAsNumber });
  }

  lane.onanswer = ({ name, type, content, problem, needs_n: needsN }) => {
    n.parentElement.hidden = !(needsN ?? language.value.startsWith("c"));
    part("code").textContent = problem ?? new TextDecoder().decode(content);
    save.disabled = Boolean(problem) || lane.busy;
    save.onclick = () => download(name, content, type);
  };
  root.addEventListener("toggle", update);
  root.addEventListener("input", update);
  return update;
}
