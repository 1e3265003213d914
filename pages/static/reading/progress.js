// @ts-nocheck
// The home page's map, with what is solved, and the buttons that export, import and reset it.
import { create as createArticle } from "./article.js";
import { element } from "../shell/dom.js";
import { download } from "../shell/sharing.js";
import * as storage from "../shell/storage.js";

const LARGEST_FILE = 2_000_000;

export function create(root, _channel, signal) {
  createArticle(root, null, signal);
  const part = (selector) => root.querySelector(selector);
  const say = (text) => (part(".progress [role=status]").textContent = text);

  function show() {
    const saved = storage.load();
    let [done, all] = [0, 0];
    for (const card of root.querySelectorAll("[data-exercises]")) {
      const solved = card.dataset.exercises.split(" ").map((key) => Boolean(saved[key]?.solved));
      const count = solved.filter(Boolean).length;
      card.querySelector(".dots").replaceChildren(
        ...solved.map((is) => element("i", { class: is && "done" })), ` ${count} of ${solved.length} solved`);
      [done, all] = [done + count, all + solved.length];
    }
    part(".progress strong").textContent = `${done} of ${all} exercises solved.`;
    part(".notice").textContent = storage.notice();
    part(".notice").hidden = !storage.notice();
    part(".expiry").textContent = storage.EXPIRY;
    part(".expiry").hidden = !storage.mayExpire();
  }

  const actions = {
    export: () => download("rid-lab-progress.json", storage.exported(), "application/json"),
    import: () => part("input[type=file]").click(),
    reset() {
      if (!confirm("Forget every solved exercise and every draft in this browser?")) return;
      storage.reset();
      say("Your progress has been reset.");
    },
  };
  root.addEventListener("click", ({ target }) => actions[target.dataset.action]?.());
  root.addEventListener("change", async ({ target }) => {
    const [file] = target.files;
    if (!file) return;
    try {
      if (file.size > LARGEST_FILE) throw new Error("is too large to be RID Lab progress");
      say(`Imported ${file.name}, with ${storage.merge(await file.text())} solved.`);
    } catch (error) {
      say(`Nothing was changed: ${file.name} ${error.message}.`);
    }
    target.value = "";
  });
  storage.watch(show, signal);
  show();
}
