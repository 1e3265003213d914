// @ts-nocheck
// One HTML file that holds the lesson, its figures, and all the code and fonts that they need.
import { element } from "../shell/dom.js";
import { formula } from "../shell/formula.js";
import { rich, texIn, typeset } from "../shell/maths.js";
import { saving } from "../shell/packing.js";
import { download } from "../shell/sharing.js";
import { reachableRoot } from "./joining.js";
import { views } from "./picture.js";

const MODULES = ["reading/handout-lab", "lab/panels", "lab/plot", "lab/handles", "lab/pressing", "lab/plotly", "lab/axes", "lab/resting", "lab/sketch", "lab/player", "lab/traces", "shell/address", "shell/maths", "shell/changes", "shell/dom", "shell/packing"];
const EXERCISE_STYLES = ["code", "derive", "forms", "identify", "parts", "regression"].map((name) => `exercises/${name}`);
const STYLES = ["shell/theme", "reading/article", "lab/lab", "tools/algebra", "reading/teaching", "reading/textbook", ...EXERCISE_STYLES, "reading/handout"];

async function fetched(url) {
  const response = await fetch(new URL(url, window.rid.files));
  if (!response.ok) throw new Error(`${url}: ${response.status}`);
  return response;
}

const text = async (name) => (await fetched(name)).text();
const script = (code, type) => element("script", { type }, code.replace(/<(?=\/script|!--)/gi, "\\u003c"));

/** settings are pairs of a label and a value. */
export async function downloadHandout(view, settings, link) {
  const [styles, katex, plotly, imports, root] = await Promise.all([
    Promise.all(STYLES.map((name) => text(`${name}.css`))), katexStyles(), text("plotly.min.js"), importMap(), reachableRoot()]);
  const pictures = [...document.querySelectorAll("[data-inline]")].map((node) => views.get(node)?.panels ?? []);
  view = { ...view, pictures };
  const [opening, ...rest] = [...document.querySelectorAll(".page.lesson .rid-article")].map(onPaper);
  const chosen = settings.flatMap(([label, value], i) => [i ? " · " : "", ...rich(label), " ", element("b", {}, value)]);
  const html = element("html", { lang: "en" },
    element("head", {},
      element("meta", { charset: "utf-8" }),
      element("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
      element("title", {}, document.title),
      element("style", {}, katex, ...styles, document.querySelector(".symbol-colours")?.textContent)),
    element("body", {},
      element("main", { class: "rid" }, opening,
        element("p", { class: "settings" }, ...chosen, ". ", ...rich(view.pinned), " ",
          root && element("span", {}, element("a", { href: link }, "The live lab"), " has the sliders.")),
        element("section", { class: "rid-lab drawn", "aria-label": "Lab" }), ...rest),
      element("div", { id: "formulas", hidden: true },
        ...[...new Set(allTex(view))].map((tex) => element("span", { "data-tex": tex }, formula(tex)))),
      script(JSON.stringify(view, saving), "application/json"), script(plotly), script(imports, "importmap"),
      script('import "handout-lab";', "module")));
  for (const node of html.querySelectorAll("a[href]")) {
    if (!node.href.startsWith(window.rid.root)) continue;
    if (root) node.href = node.href.replace(window.rid.root, root);
    else node.replaceWith(...node.childNodes);
  }
  download(`${location.pathname.replace(/index\.html$/, "").split("/").findLast(Boolean)}-handout.html`, `<!doctype html>${html.outerHTML}`, "text/html");
}

/** A copy without what needs the server, and without the student's own answers. */
function onPaper(article) {
  const copy = element("div", { class: "rid-article" }, ...article.cloneNode(true).childNodes);
  for (const node of copy.querySelectorAll("[data-control] select")) {
    const live = article.querySelector(`[data-inline="${node.closest("[data-inline]").dataset.inline}"] [data-control="${node.parentElement.dataset.control}"] select`);
    node.replaceWith(live.selectedOptions[0].text);
  }
  for (const node of copy.querySelectorAll(".folding")) node.classList.remove("folding");
  for (const node of copy.querySelectorAll("[data-folded]")) node.removeAttribute("data-folded");
  for (const node of copy.querySelectorAll(".optional")) node.open = true;
  for (const node of copy.querySelectorAll(".exercise details")) node.open = false;
  for (const node of copy.querySelectorAll(".letters")) node.remove();
  for (const node of copy.querySelectorAll(".pointer")) node.replaceWith(element("em", {}, ...node.childNodes));
  typeset(copy, true);
  const live = ".picture > .panels, .unfold, button, input, textarea, .on-screen, .advice, .other-drafts, .actions, .try, .onward, .outcome, .solved, .notice, .entry-line, .plant-boxes, .keys, .preview, .other-settings, .expiry";
  for (const node of copy.querySelectorAll(live)) node.remove();
  for (const node of copy.querySelectorAll(".reveal")) node.hidden = false;
  return copy;
}

function allTex(value) {
  if (typeof value === "string") return texIn(value);
  return value && typeof value === "object" && !ArrayBuffer.isView(value) ? Object.values(value).flatMap(allTex) : [];
}

async function importMap() {
  const sources = [...MODULES.map((path) => [path.split("/")[1], path]), ["formula", "reading/handout-formula"]];
  const entries = await Promise.all(sources.map(async ([name, file]) => {
    // A module in a data address cannot import by a relative path.
    const code = (await text(`${file}.js`)).replace(/from "[\w./]*\/([\w-]+)\.js"/g, 'from "$1"');
    return [name, `data:text/javascript;charset=utf-8,${encodeURIComponent(code)}`];
  }));
  return JSON.stringify({ imports: Object.fromEntries(entries) });
}

async function katexStyles() {
  const sheets = [...document.styleSheets].filter(({ href }) => href?.startsWith("http") && !href.startsWith(window.rid.files));
  const rules = sheets.flatMap((sheet) => [...sheet.cssRules].map(({ cssText }) => [cssText, sheet.href]));
  const inlined = rules.filter(([css]) => /katex/i.test(css)).map(async ([css, base]) => {
    const font = css.match(/url\("([^"]+)"\) format\("woff2"\)/)?.[1];
    if (!font) return css;
    const blob = await (await fetched(new URL(font, base))).blob();
    const data = await new Promise((done) => {
      const reader = new FileReader();
      reader.onload = () => done(reader.result);
      reader.readAsDataURL(blob);
    });
    return css.replace(/src: .*format\("\w+"\)/, () => `src: url("${data}") format("woff2")`);
  });
  return (await Promise.all(inlined)).join("\n");
}
