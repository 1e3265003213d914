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

export function saveFrom(href, name = "") {
  element("a", { href, download: name }).click();
}

export function download(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  saveFrom(href, name);
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
