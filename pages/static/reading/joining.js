// The QR code with which a room joins.
import { button, element } from "../shell/dom.js";

export async function showQrCode(address) {
  const link = new URL(address);
  for (const key of ["present", "slide"]) link.searchParams.delete(key);
  const answer = await fetch(`${window.ridRoot}rid/join?${new URLSearchParams({ link })}`)
    .then((response) => response.json())
    .catch(() => ({ notice: "The server did not answer, so there is no code. Is it still running?" }));
  const dialog = element("dialog", { class: "rid join", "aria-label": "QR code", onclose: () => dialog.remove() },
    answer.image && element("img", { src: answer.image, alt: `QR code of ${answer.link}` }),
    answer.link && element("p", {}, element("strong", {}, answer.link.split("?")[0])),
    answer.notice ? element("p", { class: "notice" }, answer.notice) : null,
    button("Close", () => dialog.close()));
  document.body.append(dialog);
  dialog.showModal();
}
