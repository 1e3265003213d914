// The search box, whose query is in the address.
import { create as createArticle, showHtml } from "../reading/article.js";
import { readAddress, writeAddressSoon } from "../shell/address.js";
import { problemNotice } from "../shell/dom.js";

/**
 * @param {HTMLElement} root
 * @param {import("../shell/channel.js").Lane} lane
 */
export function create(root, lane) {
  const [box, found] = [/** @type {HTMLInputElement} */ (root.querySelector("input")), /** @type {HTMLElement} */ (root.querySelector(".found"))];
  const ask = () => lane.ask({ query: box.value });
  createArticle(root);
  lane.onanswer = ({ html, problem }) => {
    if (problem) found.replaceChildren(problemNotice(problem, ask));
    else if (!lane.busy) showHtml(found, html);
  };
  root.addEventListener("submit", (event) => event.preventDefault());
  box.addEventListener("input", () => {
    writeAddressSoon({ q: box.value.slice(0, 200) || null });
    ask();
  });
  box.value = readAddress().q ?? "";
  box.focus();
  ask();
}
