// Choosing or dropping a file. Its bytes stay in the browser, so it can always be sent again.
import { button, element } from "../shell/dom.js";

let serial = 0;

/** @type {(name: string, content: Uint8Array<ArrayBuffer>) => VisitorsFile} */
export const visitorsFile = (name, content) => ({ key: String(++serial), name, content, size: content.length });

/**
 * @param {string} label of its button
 * @param {boolean} multiple
 * @param {(files: File[]) => unknown} chosen
 * @param {(dropped: DataTransfer) => unknown} dropped
 * @returns {HTMLElement}
 */
export function dropZone(label, multiple, chosen, dropped) {
  const input = element("input", { type: "file", multiple, hidden: true });
  const zone = element("div", { class: "zone" }, input, button(label, () => input.click()));
  input.addEventListener("change", async () => {
    await chosen([...input.files]);
    input.value = ""; // or a corrected file of the same name would not count as a change
  });
  for (const name of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(name, (/** @type {DragEvent} */ event) => {
      event.preventDefault();
      zone.classList.toggle("over", name === "dragover");
      if (name === "drop" && event.dataTransfer) dropped(event.dataTransfer);
    });
  }
  return zone;
}

export class Chooser {
  #megabytes;
  #chosen;
  #status = element("span", { role: "status" });
  #again = button("Use it", () => this.#chosen(), { hidden: true });
  #problem = element("p", { class: "notice", role: "alert", hidden: true });

  /**
   * @param {HTMLElement} root
   * @param {number} megabytes the limit
   * @param {(file?: VisitorsFile) => void} chosen gets no file when the earlier one is wanted again
   */
  constructor(root, megabytes, chosen) {
    this.#megabytes = megabytes;
    this.#chosen = chosen;
    const zone = dropZone("Choose a file", false, ([file]) => this.#take(file), ({ files }) => this.#take(files[0]));
    zone.append(this.#status, this.#again);
    root.setAttribute("role", "group");
    root.setAttribute("aria-labelledby", "upload-label");
    root.append(element("div", { id: "upload-label" }, window.rid.site
      ? "Open a text file, such as CSV" : "Upload text, a workbook, or a MATLAB, NumPy or WAV file"), zone, this.#problem);
  }

  /**
   * @param {string | undefined} name of the file that was chosen last
   * @param {boolean} inUse
   */
  show(name, inUse) {
    this.#status.textContent = name ?? "or drop one here";
    this.#again.hidden = !name || inUse;
  }

  /**
   * Says so on the page if it does not.
   * @param {string} name
   * @param {number} size
   */
  fits(name, size) {
    this.#problem.hidden = true;
    const fits = size <= this.#megabytes * 2 ** 20;
    if (!fits) this.#refuse(name, `It has more than ${this.#megabytes} MB, which is the limit. Use a part of it.`);
    return fits;
  }

  /** @param {File | undefined} file */
  async #take(file) {
    const opened = await this.open(file);
    if (opened) this.#chosen(opened);
  }

  /**
   * Says on the page why it gives nothing.
   * @param {File | undefined} file
   * @param {number} beside the bytes that travel with it
   * @returns {Promise<VisitorsFile | undefined>}
   */
  async open(file, beside = 0) {
    if (!file || !this.fits(beside ? `${file.name}, with the first file,` : file.name, file.size + beside)) return;
    const content = await file.arrayBuffer().catch(() => this.#refuse(file.name, "It could not be opened. Choose it again."));
    return content ? visitorsFile(file.name, new Uint8Array(content)) : undefined;
  }

  /**
   * @param {string} name
   * @param {string} reason
   */
  #refuse(name, reason) {
    this.#problem.hidden = false;
    this.#problem.replaceChildren(element("strong", {}, `${name} was not uploaded.`), ` ${reason}`);
  }
}
