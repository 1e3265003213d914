// @ts-nocheck
// A lab: controls, figures, playback and caption, kept in step with Python and the address.
import { addressWith, readAddress, writeAddressSoon } from "../shell/address.js";
import { Controls } from "./controls.js";
import { button, element, fill, problemNotice } from "../shell/dom.js";
import { loadPlotly } from "../shell/libraries.js";
import { rich } from "../shell/maths.js";
import { downloadHandout } from "../reading/handout.js";
import { showQrCode } from "../reading/joining.js";
import { withGesture } from "./handles.js";
import { Panels } from "./panels.js";
import { Player } from "./player.js";
import { Presenter } from "../reading/presenting.js";
import { copyLinkButton, saveAnswer } from "../shell/sharing.js";
import { Resting } from "./resting.js";
import { Sounds } from "./sounds.js";
import { isCurve } from "./traces.js";

const MOST_PINS = 3;

export const create = (root, channel, signal) => new Lab(root, channel, signal);

class Lab {
  #root;
  #channel;
  #view;
  #answer; // the newest, which the next frame draws
  #adopt = true; // whether the next answer's settings replace those of the controls
  #asked = false;
  #plotly = false; // whether it has arrived, or been given up
  #resting = new Resting(() => this.#atRest());
  #controls = new Controls(() => this.#moved());
  #panels = new Panels(() => this.#remember(), () => this.#stir());
  #player = new Player(() => {
    this.#panels.seek(this.#player.clock);
    this.#remember();
  });
  #sounds = new Sounds(() => ({ ...this.#channel.fixed, address: this.#address }), (problem) => this.#notify([problem]));
  #notices = element("div", { class: "notice", role: "alert", hidden: true });
  #unloaded = element("div", { class: "unloaded" });
  #pin = button("Pin this run", () => this.#setPins(true));
  #unpin = button("Unpin", () => this.#setPins(false), { hidden: true });
  #pinned = element("p", { class: "pinned", hidden: true });
  #pinnedAt = []; // the settings of the last run that was pinned
  #gestures = []; // those that the controls do not hold yet
  #origin = element("p", { class: "origin", hidden: true });
  #remarks = element("div", { class: "remarks" });
  #downloads = element("span", { class: "downloads" });
  #caption = element("p", { class: "caption", tabindex: 0 });

  constructor(root, channel, signal) {
    this.#root = root;
    this.#channel = channel;
    const tools = element("div", { class: "tools" },
      this.#controls.buttons, this.#pin, this.#unpin,
      button("Reset", () => this.#open({})),
      copyLinkButton(() => addressWith(this.#state())),
      this.#downloads);
    root.setAttribute("role", "region");
    root.setAttribute("aria-label", "Lab");
    root.append(this.#unloaded, this.#notices, this.#controls.node,
      element("div", { class: "toolbar" }, this.#panels.tabs, this.#sounds.node, tools),
      this.#pinned, this.#remarks, this.#panels.node, this.#player.node, this.#caption, this.#origin);
    const actions = {
      play: () => this.#player.toggle(),
      qr: () => showQrCode(addressWith({ ...this.#state(), ...this.#controls.needless })),
      present: () => presenter.toggle(),
      handout: () => this.#handout(),
      notebook: () => this.#save("notebook", document.activeElement.closest("[data-lab]") ?? element("i")),
    };
    const presenter = new Presenter(actions, signal);
    addEventListener("rid-action", ({ detail }) => actions[detail](), { signal });
    addEventListener("rid-preset", ({ detail }) => this.#open(detail), { signal });
    addEventListener("rid-change", ({ detail }) => this.#open({ ...this.#state(), ...detail }), { signal });
    addEventListener("rid-settings-wanted", ({ detail }) => (detail.settings = this.#controls.values), { signal });
    addEventListener("rid-value-wanted", ({ detail }) => Object.assign(detail, this.#valueOf(detail.name)), { signal });
    addEventListener("rid-came-from", ({ detail }) => this.#offerWayBack(detail), { signal });
    root.addEventListener("rid-gesture", ({ detail }) => {
      this.#adopt = true;
      this.#ask({ ...this.#controls.values }, withGesture(this.#gestures, detail));
    });
    addEventListener("rid-restyle", () => this.#draw(), { signal });
    signal.addEventListener("abort", () => {
      this.#player.pause();
      this.#sounds.stop();
      this.#panels.remove();
    });
    const { at, tab } = readAddress();
    [this.#player.at, this.#panels.tab] = [at, tab];
    channel.onanswer = (answer) => {
      if (!this.#answer) requestAnimationFrame(() => signal.aborted || this.#update());
      this.#answer = answer;
    };
    channel.ask({ address: readAddress() });
    this.#loadPlotly();
  }

  /** Asks again, because what the lab works on has changed. */
  refresh() {
    this.#adopt = true;
    this.#ask(this.#address);
  }

  get #address() {
    return Object.keys(this.#controls.values).length ? { ...this.#controls.values } : readAddress();
  }

  #update() {
    const answer = this.#answer;
    this.#answer = null;
    if (!answer.controls) return this.#fail(answer.problem);
    const redefined = this.#controls.define(answer.controls);
    if (redefined || (this.#adopt && !this.#channel.busy)) {
      this.#controls.set(answer.settings);
      this.#gestures = [];
      this.#adopt = this.#channel.busy;
      this.#notify(answer.notices);
      if (this.#asked) this.#remember();
    }
    if (answer.view) this.#view = answer.view;
    for (const state of ["stale", "refused"]) this.#root.classList.toggle(state, !answer.view);
    this.#draw();
    const { warning = answer.problem, caption = "" } = answer.view ?? {};
    fill(this.#caption, [warning, caption], () => [
      warning ? element("strong", { class: "warning" }, ...(answer.view ? rich(warning) : [warning]), " ") : "",
      ...rich(caption),
    ]);
    fill(this.#remarks, answer.view?.remarks ?? [], (lines) =>
      lines.map((line) => element("p", { class: "remark" }, ...rich(line))));
    fill(this.#downloads, answer.downloads, (links) => Object.entries(links).map(([label, ask]) =>
      button(label, ({ target }) => this.#save(ask, target))));
    this.#root.dataset.drawn = JSON.stringify(answer.settings);
    this.#stir();
    dispatchEvent(new Event("rid-plotted"));
  }

  #stir() {
    this.#root.setAttribute("aria-busy", true);
    this.#resting.stir();
  }

  #atRest() {
    if (this.#channel.busy || this.#answer || !this.#plotly) return [];
    const done = () => this.#root.setAttribute("aria-busy", false);
    return [...this.#panels.plots.map((plot) => () => plot.settle()), done];
  }

  async #loadPlotly() {
    this.#unloaded.replaceChildren();
    await loadPlotly().catch(() => this.#unloaded.append(problemNotice(
      "A script did not load, so the figures have no zoom or hover. Check your connection.", () => this.#loadPlotly())));
    this.#plotly = true;
    this.#stir();
  }

  #fail(problem) {
    this.#notices.replaceChildren(element("p", {}, `${problem} `, button("Try again", () => this.refresh())));
    this.#notices.hidden = false;
    this.#adopt = true; // which takes the notice away again
    this.#root.classList.add("stale");
    this.#root.setAttribute("aria-busy", this.#channel.busy);
  }

  async #save(ask, control) {
    if (control.matches("[aria-busy]")) return;
    control.setAttribute("aria-busy", true);
    const problem = await saveAnswer({ ...this.#channel.fixed, ask, address: this.#address });
    control.removeAttribute("aria-busy");
    if (problem) this.#notify([`Nothing was saved. ${problem}`]);
  }

  #open(address) {
    this.#player.at = address.at;
    this.#panels.tab = address.tab;
    this.#adopt = true;
    this.#ask(address);
  }

  #moved() {
    this.#adopt = false;
    this.#notices.hidden = true;
    this.#ask({ ...this.#controls.values });
    this.#remember();
  }

  #valueOf(symbol) {
    const [set, given] = [this.#controls.valueOf(symbol), this.#view?.symbols[symbol]];
    const numbers = given ?? (set === undefined ? null : [set]);
    return this.#player.valueOf(symbol) ?? (numbers && { value: { numbers, columns: numbers.shape?.[1] ?? 1 } });
  }

  #offerWayBack(card) {
    this.#origin.hidden = !card;
    this.#origin.replaceChildren(button("↓ Back to the text", () => {
      this.#origin.hidden = true;
      card.scrollIntoView({ block: "center" });
      card.querySelector("button").focus({ preventScroll: true });
    }, { class: "primary" }));
  }

  #comparePinned() {
    const now = new Map(this.#controls.described);
    const changed = this.#pinnedAt.filter(([label, value]) => now.get(label) !== value);
    this.#pinned.hidden = !this.#panels.pins.length;
    fill(this.#pinned, changed, () => (changed.length
      ? ["The faint curves had ", ...changed.flatMap(([label, value], i) => [i ? "; " : "", ...rich(label), " ", element("b", {}, value)]), "."]
      : ["Pinned. Change a setting, and this run stays as faint curves."]));
  }

  #ask(address, gestures = []) {
    this.#asked = true;
    this.#gestures = gestures;
    this.#channel.ask(gestures.length ? { address, gestures } : { address });
    this.#stir();
  }

  #notify(texts) {
    this.#notices.replaceChildren(...texts.map((text) => element("p", {}, text)));
    this.#notices.hidden = !texts.length;
  }

  #setPins(add) {
    this.#panels.pins = add ? [...this.#panels.pins, this.#view.panels].slice(-MOST_PINS) : [];
    this.#unpin.hidden = !add;
    this.#pinnedAt = add ? this.#controls.described : [];
    this.#pin.focus();
    this.#draw();
  }

  async #handout() {
    try {
      const view = { ...this.#view, at: this.#player.at };
      await downloadHandout(view, this.#controls.described, addressWith(this.#state()));
    } catch (error) {
      this.#notify([`The handout could not be made (${error.message}). Is the server still running?`]);
    }
  }

  #state() {
    return { ...this.#controls.retired, ...this.#controls.values, edits: this.#controls.values.edits || null, at: this.#player.at, tab: this.#panels.tab };
  }

  #remember() {
    writeAddressSoon(this.#state());
  }

  #draw() {
    if (!this.#view) return;
    this.#pin.hidden = !this.#view.panels.some(({ layout, traces }) => layout?.xaxis.visible && traces.some(isCurve));
    this.#player.load(this.#view.playback);
    this.#sounds.offer(this.#view.sounds);
    this.#comparePinned();
    this.#panels.show(this.#view.panels, this.#player.clock);
  }
}
