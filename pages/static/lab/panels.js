// @ts-nocheck
// The grid of figures, notes and tables, with a tab for each group of them.
import { servable, visit } from "../shell/address.js";
import { button, element, fill } from "../shell/dom.js";
import { rich } from "../shell/maths.js";
import { Plot } from "./plot.js";
import { colour } from "./traces.js";

export class Panels {
  node = element("div", { class: "panels" });
  tabs = element("div", { class: "tabs", role: "group", "aria-label": "Views" });
  tab;
  pins = []; // the panels of earlier runs, which are drawn as ghosts
  #cells = new Map();
  #panels = [];
  #clock;
  #ontab;
  #onsketch;

  constructor(ontab, onsketch) {
    this.#ontab = ontab;
    this.#onsketch = onsketch;
  }

  get plots() {
    return [...this.#cells.values()].filter(({ node, plot }) => plot && node.isConnected).map(({ plot }) => plot);
  }

  show(panels, clock) {
    this.showCurves(panels, clock);
    this.write();
  }

  /** Brings the titles, legends, notes and tables up to date with the curves. */
  write() {
    for (const cell of this.#cells.values()) if (cell.node.parentNode) this.#write(cell, cell.panel);
  }

  /**
   * Leaves the text to `write`.
   * @param {any[]} panels
   * @param {import("./plot.js").Clock} clock
   */
  showCurves(panels, clock) {
    this.#panels = panels;
    this.#clock = clock;
    panels = paged(panels);
    const names = [...new Set(panels.map((panel) => panel.tab))];
    const current = [this.tab, this.tab?.replace(/-?page-\d+$/, "")].map((key) => names.find((name) => tabKey(name) === key)).find((name) => name !== undefined) ?? names[0];
    fill(this.tabs, names, () => names.length < 2 ? [] : names.map((name) => button(name.replace(/^ ?page /, "Figures ").replace(/ page /, " ") || "Figures", () => {
      this.tab = tabKey(name);
      this.show(this.#panels, this.#clock);
      this.#ontab();
    })));
    [...this.tabs.children].forEach((tab, i) => tab.setAttribute("aria-pressed", names[i] === current));
    this.#arrange(panels.filter((panel) => panel.tab === current));
  }

  seek(clock) {
    this.#clock = clock;
    for (const plot of this.plots) plot.seek(clock);
  }

  remove() {
    for (const cell of this.#cells.values()) cell.plot?.remove();
  }

  #arrange(panels) {
    const keys = panels.map((panel, i) => `${panel.key ?? `${panel.tab}/${i}`}/${panel.kind}`);
    keys.forEach((key, i) => this.#cells.has(key) || this.#cells.set(key, newCell(panels[i].kind, this.#onsketch)));
    const rearranged = fill(this.node, keys, () => keys.map((key) => this.#cells.get(key).node));
    this.node.style.setProperty("--rows", rowHeights(panels));
    const earlier = this.pins.map((run) => paged(run).filter(({ tab }) => tab === panels[0]?.tab));
    keys.forEach((key, i) => this.#draw(this.#cells.get(key), panels[i], earlier.map((run) => run[i])));
    if (rearranged) this.write();
  }

  #draw(cell, panel, pinned) {
    cell.panel = panel;
    cell.node.classList.toggle("wide", panel.wide);
    cell.node.classList.toggle("equal", Boolean(panel.layout?.yaxis.equal));
    cell.plot?.show(panel, this.#clock, pinned);
  }

  #write({ title, legend, body, plot }, panel) {
    fill(title, panel.title, rich);
    const entries = (panel.legend ?? []).map((entry) => ({ ...entry, colour: colour(entry.colour) }));
    fill(legend, entries, () => entries.map(legendEntry));
    if (!plot) fill(body, panel, { table, note, results }[panel.kind]);
  }
}

/** On a projector a tab shows one row of figures, so that they can be large. */
function paged(panels) {
  if (!("presenting" in document.documentElement.dataset)) return panels;
  const pages = new Map();
  for (const tab of new Set(panels.map((panel) => panel.tab))) {
    let page = 0;
    for (const row of rowsOf(panels.filter((panel) => panel.tab === tab))) {
      if (isDrawn(row)) page++;
      for (const panel of row) pages.set(panel, page > 1 ? `${tab} page ${page}`.trim() : tab);
    }
  }
  return panels.map((panel) => ({ ...panel, tab: pages.get(panel) }));
}

export function tabKey(name) {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-");
}

function newCell(kind, onsketch) {
  const title = element("span", { class: "title" });
  const legend = element("span", { class: "legend" });
  const plot = kind === "figure" ? new Plot(onsketch) : null;
  const body = plot?.node ?? element("div", { class: "text", tabindex: 0 });
  const node = element("figure", { class: kind }, element("figcaption", {}, title, legend), body);
  return { node, title, legend, body, plot };
}

const isDrawn = (row) => row.some((panel) => panel.kind === "figure");

function rowsOf(panels) {
  const rows = [];
  for (const panel of panels) {
    const last = rows.at(-1);
    if (last?.length === 1 && !last[0].wide && !panel.wide) last.push(panel);
    else rows.push([panel]);
  }
  return rows;
}

/** Rows with a figure share the height that rows of text leave over. */
function rowHeights(panels) {
  return rowsOf(panels).map((row) => (isDrawn(row) ? "minmax(var(--plot-height), 1fr)" : "max-content")).join(" ");
}

function legendEntry({ name, colour, mark }) {
  return element("span", {}, element("i", { class: `mark ${mark}`, style: `color:${colour}` }), ...rich(name));
}

function note({ lines, offers }) {
  const offer = ([label, detail]) =>
    button(label, () => dispatchEvent(new CustomEvent("rid-change", { detail })), { class: "primary" });
  return [...lines.map((line) => element("p", {}, ...rich(line))), ...Object.entries(offers).map(offer)];
}

function results(panel) {
  // Without a reload, so that a file that was uploaded is still there after Back.
  const onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey || event.defaultPrevented) return;
    event.preventDefault();
    visit(event.currentTarget.href);
  };
  const link = ([label, address]) => element("a", { href: servable(new URL(address, window.rid.root)).href, onclick }, label);
  const links = Object.entries(panel.links).map(link);
  return [
    element("dl", { class: "quantities" }, ...panel.quantities.map(quantity)),
    ...note(panel),
    element("p", { class: "links" }, links.length ? "Open this plant in: " : "", ...links, element("small", {}, panel.about_links)),
  ];
}

function quantity({ kind, label, value, text, unit, detail }) {
  const marks = value === null ? { class: "unknown" } : { "data-quantity": kind, "data-value": value, "data-unit": unit };
  return element("div", {},
    element("dt", {}, ...rich(label)),
    element("dd", marks, element("strong", {}, text), unit && ` ${unit}`),
    element("dd", { class: "detail" }, detail));
}

function table({ header, rows }) {
  const line = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, ...rich(cell))));
  const body = element("tbody", {}, ...rows.map((cells) => line("td", cells)));
  return [element("table", {}, element("thead", {}, line("th", header)), body)];
}
