// Keeps one widget alive for each Streamlit component, and feeds it each new answer.
import { Channel } from "./channel.js";
import { element } from "./dom.js";

const FOLDERS = { article: "reading", exercises: "reading", progress: "reading", lab: "lab", checker: "tools", upload: "tools" };
const mounted = new WeakMap();
const styled = Promise.all(["shell/theme", "shell/layout", "reading/article", "lab/lab", "tools/bench", "tools/algebra", "reading/present"].map((name) =>
  new Promise((done) => {
    const href = new URL(`../${name}.css`, import.meta.url);
    document.head.append(element("link", { rel: "stylesheet", href, onload: done, onerror: done }));
  })));

// Typesetting a lesson takes a second, so its long parts wait for the first figure.
const plotted = new Promise((done) => {
  addEventListener("rid-plotted", () => setTimeout(done, 100), { once: true });
  setTimeout(done, 5000);
});

// An article stands outside every fragment, so a change of its state reruns the whole page.
let article;
const rerunPage = () => article?.setStateValue("request", { woken: Date.now() });

async function create({ parentElement, data }, channel) {
  const [module] = await Promise.all([import(`../${FOLDERS[data.module]}/${data.module}.js`), styled, data.later && plotted]);
  const root = element("div", { class: `rid rid-${data.module}` });
  parentElement.append(root);
  return { root, widget: await module.create(root, channel) };
}

export async function update(sent) {
  const text = new TextDecoder().decode(sent.data);
  const component = { ...sent, text, data: JSON.parse(text) };
  const parent = component.parentElement;
  if (component.data.module === "article") article = component;
  if (!mounted.has(parent)) {
    const channel = new Channel(() => setTimeout(rerunPage, 50));
    mounted.set(parent, { channel, ready: create(component, channel) });
  }
  const { channel, ready } = mounted.get(parent);
  const { root, widget } = await ready;
  followTheme(root);
  if (channel.receive(component)) widget.update(component.data);
}

export async function remove({ parentElement }) {
  const entry = mounted.get(parentElement);
  mounted.delete(parentElement);
  entry?.channel.close();
  const made = await entry?.ready;
  made?.widget.remove?.();
  made?.root.remove();
}

function followTheme(root) {
  const background = getComputedStyle(root).getPropertyValue("--st-background-color").trim();
  if (!background) return;
  const theme = parseInt(background.slice(1, 3), 16) < 128 ? "dark" : "light";
  if (document.documentElement.dataset.theme === theme) return;
  document.documentElement.dataset.theme = theme;
  dispatchEvent(new Event("rid-restyle"));
}
