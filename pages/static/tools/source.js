// The choice of a file or an example, and the report of how it was read.
import { showHtml } from "../reading/article.js";
import { readAddress, writeAddress } from "../shell/address.js";
import { answerTo } from "../shell/channel.js";
import { element, fill, problemNotice } from "../shell/dom.js";
import { SecondFile } from "./second.js";
import { Chooser, visitorsFile } from "./upload.js";

const PATIENCE_MS = 300; // before a bar shows that work is going on

/** @typedef {"upload" | "paste" | "example"} Source */

/**
 * It outlasts a visit to another page. Of the three sources, the one changed last counts.
 * @type {{source: Source, upload?: VisitorsFile, paste?: VisitorsFile, example?: string, options: Map<unknown, Record<string, string>>}}
 */
const kept = { source: "example", options: new Map() };
/**
 * The settings that each table last had, by its identity. A link's wait here for its file.
 * @type {Map<string, Record<string, unknown>>}
 */
const settingsOf = new Map();
const MOST_TABLES = 12;

/** @param {Record<string, any>} settings */
function keepSettings(settings) {
  if (!settings.table) return;
  settingsOf.delete(settings.table);
  settingsOf.set(settings.table, settings);
  for (const old of [...settingsOf.keys()].slice(0, -MOST_TABLES)) settingsOf.delete(old);
}

/**
 * @param {HTMLElement} root
 * @param {import("../shell/channel.js").Lane} lane reads the table
 * @param {import("../shell/channel.js").Lane} model works on it, and its progress is shown here
 * @param {{reading: () => void, read: (table: Question | null) => void}} user gets null for a file that was refused
 */
export function offerSources(root, lane, model, user) {
  /** @type {(selector: string) => any} */
  const part = (selector) => root.querySelector(selector);
  const [paste, example, overrides] = [part("[name=paste]"), part("[name=example]"), part(".overrides")];
  const [report, sheet] = [part(".report"), part("[name=sheet]")];
  const working = new Working(root, () => lane.busy || model.busy);
  const megabytes = Number(root.dataset.megabytes);
  const chooser = new Chooser(part(".rid-upload"), megabytes, (file = kept.upload) => {
    kept.upload = file;
    use("upload");
  });
  const secondPlace = part(".rid-second");
  const second = secondPlace && new SecondFile(secondPlace, chooser, read);
  const absent = element("p", { class: "rid notice", role: "status", hidden: true },
    "This link was made for a file that is not here: a link never holds the data. Choose the file again. Until then, an example is shown.");

  /** @type {VisitorsFile | undefined} */
  let record;

  /**
   * The record of an exercise's unknown plant is made again from its name, so its link survives a reload.
   * @param {string} name
   */
  async function openRecord(name) {
    example.value = "";
    root.setAttribute("aria-busy", "true");
    report.replaceChildren(element("p", { class: "waiting" }, "Making the record of your plant…"));
    const answer = await answerTo({ ask: "plant-record", record: name });
    if (!root.isConnected || readAddress().record !== name) return;
    root.setAttribute("aria-busy", "false");
    if (answer.problem) return report.replaceChildren(problemNotice(answer.problem, answer.failed && (() => openRecord(name))));
    kept.upload = record = visitorsFile(answer.name, new Uint8Array(answer.content));
    use("upload");
  }

  /** @param {Source} source */
  function use(source) {
    kept.source = source;
    if (readAddress().record && kept[source] !== record) writeAddress({ record: null });
    absent.hidden = true;
    example.value = source === "example" ? kept.example : "";
    chooser.show(kept.upload?.name, source === "upload");
    const options = kept.options.get(kept[source]) ?? {};
    showSheets(options.sheet ? [options.sheet] : []);
    for (const field of overrides.elements) field.value = options[field.name] ?? "";
    read();
  }

  function read() {
    const options = /** @type {Record<string, string>} */ (Object.fromEntries(new FormData(overrides)));
    const chosen = kept[kept.source];
    kept.options.set(chosen, options);
    for (const old of kept.options.keys()) if (typeof old === "object" && ![kept.upload, kept.paste].includes(/** @type {any} */ (old))) kept.options.delete(old);
    root.setAttribute("aria-busy", "true");
    const drawn = /** @type {HTMLElement | null} */ (document.querySelector(".rid-lab[data-drawn]"))?.dataset.drawn;
    if (drawn) keepSettings(JSON.parse(drawn));
    user.reading();
    lane.ask({ ask: "table", [kept.source === "example" ? "example" : "file"]: chosen, options, ...second?.beside(chosen) });
    working.show("Reading the file…", null);
  }

  /** @param {string[]} names */
  function showSheets(names) {
    const { value } = sheet;
    fill(sheet, names, () => ["", ...names].map((name) => element("option", { value: name }, name || "detect")));
    sheet.value = names.includes(value) ? value : "";
    sheet.parentElement.hidden = names.length < 2;
  }

  lane.onprogress = (fraction, uploading) =>
    (uploading && fraction !== 1 ? working.show("Uploading…", fraction) : working.show("Reading the file…", null));
  model.onprogress = (fraction, uploading) => working.show(uploading ? "Uploading…" : "Estimating from every sample…", fraction);
  lane.onanswer = ({ html, problem, failed, sheets }, request) => {
    if (lane.busy) return;
    if (sheets) showSheets(sheets);
    if (!problem) firstFile ??= request.file;
    root.setAttribute("aria-busy", "false");
    user.read(problem ? null : { ...request, earlier: request.file && Object.fromEntries(settingsOf), link: request.file === firstFile && request.file ? link : undefined });
    if (problem) {
      const name = request.file?.name ?? example.selectedOptions[0].text;
      return report.replaceChildren(problemNotice([element("strong", {}, `${name} was not read.`), ` ${problem}`], failed && read));
    }
    showHtml(report, html);
  };

  for (const form of root.querySelectorAll("form")) form.addEventListener("submit", (event) => event.preventDefault());
  overrides.addEventListener("change", read);
  example.addEventListener("change", () => {
    kept.example = example.value;
    use("example");
  });
  paste.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && paste.blur());
  paste.addEventListener("paste", () => setTimeout(() => paste.dispatchEvent(new Event("change"))));
  paste.addEventListener("change", () => {
    const content = new TextEncoder().encode(paste.value);
    if (!chooser.fits("The pasted text", content.length)) return;
    if (kept.paste && new TextDecoder().decode(kept.paste.content) === paste.value) return;
    kept.paste = paste.value.trim() ? visitorsFile("pasted.txt", content) : undefined;
    if (kept.paste || kept.source === "paste") use(kept.paste ? "paste" : kept.upload ? "upload" : "example");
  });

  const { table: linked, record: named } = readAddress();
  const link = linked ? undefined : readAddress();
  /** @type {VisitorsFile | undefined} The file that the link is taken to be for. */
  let firstFile;
  keepSettings(readAddress());
  const shipped = [...example.options].some(({ value }) => value && value === linked);
  kept.example = shipped ? linked : kept.example ?? example.value;
  paste.value = new TextDecoder().decode(kept.paste?.content);
  if (named) return void openRecord(named);
  use(shipped ? "example" : kept.source);
  absent.hidden = !linked || shipped || kept.source !== "example";
  report.before(absent);
}

/** A bar that shows once the work has taken a moment, and goes when the work is done. */
class Working {
  #label = element("span");
  #bar = element("progress", { "aria-label": "Done so far" });
  #node = element("p", { class: "rid working", role: "status", hidden: true }, this.#label, this.#bar);
  #busy;
  /** @type {number | undefined} */
  #timer;

  /**
   * @param {HTMLElement} root
   * @param {() => boolean} busy
   */
  constructor(root, busy) {
    this.#busy = busy;
    root.append(this.#node);
  }

  /**
   * @param {string} label
   * @param {number | null} fraction
   */
  show(label, fraction) {
    this.#label.textContent = label;
    if (fraction === null) this.#bar.removeAttribute("value");
    else this.#bar.value = fraction;
    this.#timer ??= setInterval(() => {
      this.#node.hidden = !this.#busy() || !this.#node.isConnected;
      if (this.#node.hidden) this.#timer = void clearInterval(this.#timer);
    }, PATIENCE_MS);
  }
}
