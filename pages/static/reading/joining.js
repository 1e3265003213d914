// @ts-nocheck
// The QR code with which a room joins.
import { answerTo } from "../shell/channel.js";
import { button, element } from "../shell/dom.js";

/**
 * The course's address as others can open it.
 * @returns {Promise<string | null>} null if it works only on this computer
 */
export async function reachableRoot() {
  const { root, site } = window.rid;
  if (!/^(localhost|127\.[\d.]+|0\.0\.0\.0|\[::1?\])$/.test(location.hostname)) return root;
  const { link, notice } = site ? {} : await answerTo({ ask: "join", link: root });
  return (!notice && link) || null;
}

export async function showQrCode(address) {
  const link = new URL(address);
  for (const key of ["present", "slide"]) link.searchParams.delete(key);
  const answer = await answerTo({ ask: "join", link: String(link) });
  const notice = answer.notice ?? answer.problem;
  const dialog = element("dialog", { class: "rid join", "aria-label": "QR code", onclose: () => dialog.remove() },
    answer.image && element("img", { src: answer.image, alt: `QR code of ${answer.link}` }),
    answer.link && element("p", {}, element("strong", {}, answer.link.split("?")[0])),
    notice ? element("p", { class: "notice" }, notice) : null,
    button("Close", () => dialog.close()));
  addEventListener("popstate", () => dialog.close(), { once: true });
  document.body.append(dialog);
  dialog.showModal();
}
