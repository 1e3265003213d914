// @ts-nocheck
// A lab: controls, figures, playback and caption, kept in step with Python and the address.
import { addressWith, readAddress, writeAddressSoon } from "../shell/address.js";
import { clipTextDuringDrags } from "./clipping.js";
import { Controls } from "./controls.js";
import { setHidden } from "../shell/changes.js";
import { button, element, fill, problemNotice } from "../shell/dom.js";
import { loadPlotly } from "../shell/libraries.js";
import { rich } from "../shell/maths.js";
import { downloadHandout } from "../reading/handout.js";
import { showQrCode } from "../reading/joining.js";
import { Focus, isPlayed, panelAt, readPlace } from "./focus.js";
import { Guide } from "./guide.js";
import { withGesture } from "./handles.js";
import { Pacer } from "./pacing.js";
import { Panels } from "./panels.js";
import { Pins } from "./pins.js";
import { Player } from "./player.js";
import { Presenter } from "../reading/presenting.js";
import { copyLinkButton, saveAnswer } from "../shell/sharing.js";
import { Resting, isHeld } from "./resting.js";
import { Sounds } from "./sounds.js";
import { isCurve } from "./traces.js";

const READY_MS = 100; // between looks at whether a download may start

const pressed = () => document.activeElement.closest("[data-lab]") ?? element("i");

export const create = (root, channel, signal) => new Lab(root, channel, signal);

class Lab {
  #root;
  #channel;
  #signal;
  #start; // the settings at which a lecturer's page opens the lab
  #stated; // the settings that the link gave for any table
  #shown; // the run that the figures show, which the controls may be ahead of
  #focus;
  #toolbar = element("div", { class: "toolbar" });
  #answer; // the newest, which the next frame draws
  #adopt = true; // whether the next answer's settings replace those of the controls
  #asked = false;
  #wanted = 0; // the figure, counted from 1, to bring into view once the answer is drawn
  #plotly = false; // whether it has arrived, or been given up
  #resting = new Resting(() => this.#atRest());
  #pacer = new Pacer();
  #controls = new Controls(() => this.#moved());
  #panels = new Panels(() => this.#remember(), () => this.#stir());
  #player = new Player(() => {
    this.#panels.seek(this.#player.clock);
    this.#remember();
  });
  #sounds = new Sounds(() => ({ ...this.#channel.fixed, address: this.#address }), (problem) => this.#notify([problem]));
  #notices = element("div", { class: "notice", role: "alert", hidden: true });
  #unloaded = element("div", { class: "unloaded" });
  #pins = new Pins(() => this.#draw());
  #gestures = []; // those that the controls do not hold yet
  #guide;
  #remarks = element("div", { class: "remarks" });
  #downloads = element("span", { class: "downloads" });
  #dataItem = document.querySelector(".menu [data-lab=data]");
  #caption = element("p", { class: "caption", tabindex: 0 });

  constructor(root, channel, signal) {
    this.#root = root;
    this.#channel = channel;
    this.#signal = signal;
    this.#start = JSON.parse(root.dataset.start ?? "{}");
    this.#stated = new Set(["table", ...("table" in readAddress() ? [] : Object.keys(readAddress()))]);
    this.#focus = new Focus(root.dataset.firstScreen, readAddress(), () => this.#redraw());
    this.#guide = new Guide(root, this.#controls.node, signal);
    const tools = element("div", { class: "tools" },
      this.#controls.buttons, this.#pins.pin, this.#pins.unpin,
      button("Reset", () => this.#reset()),
      copyLinkButton(() => addressWith(this.#state())),
      this.#downloads, this.#focus.toggle);
    this.#pins.pin.classList.add("pin");
    this.#toolbar.append(this.#panels.tabs, this.#sounds.node, tools);
    root.setAttribute("role", "region");
    root.setAttribute("aria-label", "Lab");
    root.append(this.#unloaded, this.#notices, this.#controls.node, this.#toolbar,
      this.#pins.note, this.#remarks, this.#panels.node, this.#player.node, this.#caption, this.#guide.node);
    const actions = {
      play: () => this.#player.toggle(),
      qr: () => showQrCode(addressWith({ ...this.#state(), ...this.#needless })),
      present: () => presenter.toggle(),
      handout: () => this.#whenDrawn(pressed(), () => this.#handout()),
      notebook: () => this.#save("notebook", pressed()),
      data: () => this.#save("lab-data", pressed()),
      whole: () => this.#focus.showWhole(),
    };
    const presenter = new Presenter(actions, signal);
    addEventListener("rid-action", ({ detail }) => actions[detail](), { signal });
    addEventListener("rid-preset", ({ detail }) => this.#open(detail), { signal });
    addEventListener("rid-change", ({ detail }) => this.#open({ ...this.#state(), ...detail }), { signal });
    addEventListener("rid-settings-wanted", ({ detail }) => (detail.settings = this.#controls.values), { signal });
    addEventListener("rid-value-wanted", ({ detail }) => Object.assign(detail, this.#valueOf(detail.name)), { signal });
    addEventListener("rid-shows", ({ detail }) => (detail.shown = this.#shows(detail.address)), { signal });
    addEventListener("rid-look-at", ({ detail }) => this.#lookAt((this.#wanted = this.#focus.second = detail)), { signal });
    addEventListener("rid-point-at", ({ detail }) => this.#pointAt(readPlace(detail)), { signal });
    root.addEventListener("rid-gesture", ({ detail }) => {
      this.#adopt = true;
      this.#ask({ ...this.#controls.values }, withGesture(this.#gestures, detail));
    });
    addEventListener("pointerup", () => this.#pacer.flush(), { signal });
    clipTextDuringDrags(this.#root, signal);
    addEventListener("rid-restyle", () => this.#draw(), { signal });
    signal.addEventListener("abort", () => {
      this.#player.pause();
      this.#sounds.stop();
      this.#panels.remove();
    });
    const { at, tab } = this.#address;
    [this.#player.at, this.#panels.tab] = [at, tab];
    channel.onanswer = (answer, request) => {
      if (!this.#answer) requestAnimationFrame(() => signal.aborted || this.#update());
      this.#answer = { ...answer, request };
    };
    channel.ask({ address: this.#address });
    this.#loadPlotly();
  }

  /** Asks again, because what the lab works on has changed. */
  refresh() {
    this.#adopt = true;
    this.#ask(this.#address);
  }

  /** Asks about another table, which has defaults of its own. Only what someone has chosen goes along. */
  carryOver() {
    const { needless, touched } = this.#controls;
    const chosen = Object.entries(this.#address).filter(([name]) => !(name in needless) || this.#stated.has(name) || touched.has(name));
    this.#adopt = true;
    this.#ask(Object.fromEntries(chosen));
  }

  get #view() {
    return this.#shown?.view;
  }

  get #busy() {
    return this.#channel.busy || Boolean(this.#answer);
  }

  get #address() {
    return Object.keys(this.#controls.values).length ? { ...this.#controls.values } : { ...this.#start, ...readAddress() };
  }

  /** The keys that a link to this page can do without. */
  get #needless() {
    return Object.fromEntries(Object.entries(this.#controls.needless).filter(([name]) => !(name in this.#start)));
  }

  #update() {
    const answer = this.#answer;
    this.#answer = null;
    if (!answer.controls) return this.#fail(answer.problem);
    const redefined = this.#controls.define(answer.controls);
    if (redefined || (this.#adopt && !this.#channel.busy)) {
      this.#controls.set(answer.settings);
      if (!this.#gestures.length) this.#focus.adopt(Object.keys(answer.settings), this.#controls.needless);
      this.#gestures = [];
      this.#adopt = this.#channel.busy;
      this.#notify(answer.notices);
      if (this.#asked) this.#remember();
    }
    const { view, settings, request } = answer;
    if (view) this.#shown = { view, settings, request, described: this.#controls.describe(settings) };
    for (const state of ["stale", "refused"]) this.#root.classList.toggle(state, !answer.view);
    this.#drawCurves();
    fill(this.#downloads, answer.downloads, (links) => Object.entries(links).map(([label, ask]) =>
      button(label, ({ target }) => this.#save(ask, target))));
    if (this.#dataItem) setHidden(this.#dataItem, !answer.has_data);
    this.#root.classList.toggle("drawn", true);
    this.#root.dataset.drawn = JSON.stringify(answer.settings);
    this.#pacer.offer(() => this.#write(answer), isHeld() || this.#channel.busy);
    this.#stir();
    if (this.#wanted && !this.#busy) {
      this.#lookAt(this.#wanted);
      this.#wanted = 0;
    }
  }

  /** @param {Answer} answer */
  #write(answer) {
    this.#writeNumbers();
    const { warning = answer.problem, caption = "" } = answer.view ?? {};
    fill(this.#caption, [warning, caption], () => [
      warning ? element("strong", { class: "warning" }, ...(answer.view ? rich(warning) : [warning]), " ") : "",
      ...rich(caption),
    ]);
    fill(this.#remarks, answer.view?.remarks ?? [], (lines) =>
      lines.map((line) => element("p", { class: "remark" }, ...rich(line))));
    dispatchEvent(new Event("rid-plotted"));
  }

  #stir() {
    this.#root.setAttribute("aria-busy", true);
    this.#resting.stir();
  }

  #atRest() {
    this.#pacer.flush();
    if (this.#busy || !this.#plotly) return [];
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
    setHidden(this.#notices, false);
    this.#adopt = true; // which takes the notice away again
    this.#root.classList.add("stale");
    this.#root.setAttribute("aria-busy", this.#channel.busy);
  }

  #save(ask, control) {
    return this.#whenDrawn(control, () => saveAnswer({ ...this.#channel.fixed, ask, address: this.#address }));
  }

  /** A file must describe the figures, so it waits until they have caught up with the controls. */
  async #whenDrawn(control, save) {
    if (control.matches("[aria-busy]")) return;
    control.setAttribute("aria-busy", true);
    await this.#until(() => !this.#busy);
    const problem = this.#signal.aborted ? "" : await save();
    control.removeAttribute("aria-busy");
    if (problem) this.#notify([`Nothing was saved. ${problem}`]);
  }

  async #until(ready) {
    while (!ready() && !this.#signal.aborted) await new Promise((done) => setTimeout(done, READY_MS));
  }

  #shows(address) {
    return this.#shown && !this.#root.matches(".stale") && this.#controls.match(address, this.#shown.settings);
  }

  /** @param {import("./focus.js").Place} place */
  #pointAt(place) {
    if (!this.#view) return;
    if (!panelAt(this.#view.panels, place)) {
      this.#notify(["At these settings, the lab does not have that plot. Press Reset to get it back."]);
      return this.#root.scrollIntoView({ block: "start" });
    }
    [this.#panels.tab, this.#focus.second] = [place.tab, place.figure];
    this.#redraw();
    this.#lookAt(place.figure);
  }

  #redraw() {
    this.#draw();
    this.#remember();
  }

  #lookAt(figure) {
    const cells = [...this.#panels.node.children];
    this.#guide.lookAt(this.#focus.simple ? cells.at(-1) : cells[figure - 1]);
  }

  #open(address) {
    this.#player.at = address.at;
    this.#panels.tab = address.tab;
    this.#focus.second = Number(address.figure ?? 0);
    this.#adopt = true;
    this.#ask(address);
  }

  #reset() {
    this.#stated = new Set(["table"]);
    this.#controls.touched.clear();
    this.#open(this.#start);
  }

  #moved() {
    this.#adopt = false;
    setHidden(this.#notices, true);
    this.#ask({ ...this.#controls.values });
    this.#remember();
  }

  #valueOf(symbol) {
    const [set, given] = [this.#controls.valueOf(symbol), this.#view?.symbols[symbol]];
    const numbers = given ?? (set === undefined ? null : [set]);
    return this.#player.valueOf(symbol) ?? (numbers && { value: { numbers, columns: numbers.shape?.[1] ?? 1 } });
  }

  #ask(address, gestures = []) {
    this.#asked = true;
    this.#gestures = gestures;
    this.#channel.ask(gestures.length ? { address, gestures } : { address });
    this.#stir();
  }

  #notify(texts) {
    this.#notices.replaceChildren(...texts.map((text) => element("p", {}, text)));
    setHidden(this.#notices, !texts.length);
  }

  /** @returns {Promise<string | undefined>} the problem, if there was one */
  async #handout() {
    await this.#until(() => !this.#busy && !document.querySelector(".rid-text > .waiting, .picture[aria-busy=true]"));
    if (this.#signal.aborted) return;
    if (this.#root.matches(".stale")) return "The lab has no figures at these settings.";
    const view = { ...this.#view, at: this.#player.at, pins: this.#pins.panels, pinned: this.#pins.sentences.join(" ") };
    const link = addressWith({ ...this.#state(), present: null, slide: null });
    return downloadHandout(view, this.#shown.described, link).catch((error) =>
      `The handout could not be made (${error.message}). Is the server still running?`);
  }

  #state() {
    return { ...this.#controls.retired, ...this.#controls.values, edits: this.#controls.values.edits || null, at: this.#player.at, tab: this.#panels.tab, ...this.#focus.state };
  }

  #remember() {
    writeAddressSoon(this.#state());
  }

  #draw() {
    this.#drawCurves();
    this.#writeNumbers();
  }

  #writeNumbers() {
    this.#player.showNumbers();
    this.#panels.write();
  }

  /** With one plot, the lab's buttons stand below it, so that the plot comes first. */
  #arrange() {
    const { simple, controls } = this.#focus;
    this.#controls.showOnly(controls);
    this.#focus.label();
    if (this.#root.matches(".simple") === simple) return;
    this.#root.classList.toggle("simple", simple);
    (simple ? this.#caption : this.#controls.node).after(this.#toolbar);
  }

  #drawCurves() {
    this.#arrange();
    if (!this.#view) return;
    const chosen = (panels) => this.#focus.choose(panels, this.#panels.tab);
    setHidden(this.#pins.pin, !this.#view.panels.some(({ layout, traces }) => layout?.xaxis.visible && traces.some(isCurve)));
    const panels = chosen(this.#view.panels);
    this.#root.classList.toggle("still", this.#focus.simple && !panels.some(isPlayed));
    this.#player.load(this.#view.playback);
    this.#sounds.offer(this.#view.sounds);
    this.#pins.compareWith(this.#shown);
    this.#panels.pins = this.#pins.panels.map(chosen);
    this.#panels.showCurves(panels, this.#player.clock);
  }
}
