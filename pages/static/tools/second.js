// A second file, on which a model is validated. It travels at the end of the first.
import { button, element } from "../shell/dom.js";
import { visitorsFile } from "./upload.js";

/**
 * It belongs to one first file or example, and outlasts a visit to another page.
 * @type {{first: VisitorsFile | string, file: VisitorsFile, second: {name: string, start: number}} | undefined}
 */
let kept;

export class SecondFile {
  /** @type {VisitorsFile | string | undefined} */
  #first;
  #name = element("span", { role: "status" });
  #remove;
  #chooser;
  #changed;

  /**
   * @param {HTMLElement} root
   * @param {import("./upload.js").Chooser} chooser opens the file, and says what is wrong with it
   * @param {() => void} changed
   */
  constructor(root, chooser, changed) {
    this.#chooser = chooser;
    this.#changed = changed;
    this.#remove = button("Remove it", () => {
      kept = undefined;
      changed();
    });
    root.append(button("Add a second file to validate on", () => this.#ask()), this.#name, this.#remove);
  }

  /**
   * What a request about this first file or example must also hold.
   * @param {VisitorsFile | string | undefined} first
   */
  beside(first) {
    this.#first = first;
    const used = kept?.first === first ? kept : undefined;
    this.#name.textContent = used?.second.name ?? "";
    this.#remove.hidden = !used;
    return used && { file: used.file, second: used.second };
  }

  #ask() {
    const input = element("input", { type: "file" });
    input.addEventListener("change", () => this.#take(input.files[0]));
    input.click();
  }

  /** @param {File | undefined} chosen */
  async #take(chosen) {
    const first = this.#first;
    const own = typeof first === "object" ? first : visitorsFile("", new Uint8Array());
    const other = await this.#chooser.open(chosen, own.size);
    if (!other || !first) return;
    const content = new Uint8Array(own.size + other.size);
    content.set(own.content);
    content.set(other.content, own.size);
    kept = { first, file: visitorsFile(own.name, content), second: { name: other.name, start: own.size } };
    this.#changed();
  }
}
