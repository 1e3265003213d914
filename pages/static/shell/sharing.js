// @ts-nocheck
import { answerTo } from "./channel.js";
import { button, element } from "./dom.js";

export function copyLinkButton(currentLink) {
  const control = button("Copy link", async () => {
    await copy(String(currentLink()));
    control.textContent = "Copied ✓";
    setTimeout(() => (control.textContent = "Copy link"), 1500);
  });
  return control;
}

async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A page served to a class over plain http has no clipboard interface.
    const focused = document.activeElement;
    const field = element("textarea", { style: "position:fixed;opacity:0" }, text);
    document.body.append(field);
    field.select();
    if (!document.execCommand("copy")) prompt("Copy this link:", text);
    field.remove();
    focused.focus();
  }
}

/**
 * Saves a file that Python makes, part by part.
 * @param {Question} request
 * @returns {Promise<string | undefined>} the problem, if there was one
 */
export async function saveAnswer(request) {
  for (const parts = []; ;) {
    const { name, type, content, more, problem } = await answerTo({ ...request, part: parts.length });
    if (problem) return problem;
    parts.push(new Blob([content]));
    if (!more) return download(name, new Blob(parts), type);
  }
}

export function download(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
