// A lab: controls, figures, playback and caption, kept in step with Python and the address.
import { addressWith, readAddress, writeAddressSoon } from "../shell/address.js";
import { Controls } from "./controls.js";
import { button, element, fill } from "../shell/dom.js";
import { rich } from "../shell/maths.js";
import { showQrCode } from "../reading/joining.js";
import { Panels } from "./panels.js";
import { Player } from "./player.js";
import { plotlyLoaded } from "./plot.js";
import { Presenter } from "../reading/presenting.js";
import { copyLinkButton, saveFrom } from "../shell/sharing.js";
import { isCurve, unpack } from "./traces.js";

const MOST_PINS = 3;
const SETTLE_MS = 60; // of quiet, after which sketched curves are drawn in full

export async function create(root, channel) {
  await plotlyLoaded;
  return new Lab(root, channel);
}

class Lab {
  #root;
  #channel;
  #packed; // the view as Python sent it
  #view;
  #started = false;
  #adopt = true; // whether the next answer's settings replace those of the controls
  #asked = false;
  #settling;
  #listening = new AbortController();
  #controls = new Controls(() => this.#moved());
  #panels = new Panels(() => this.#remember());
  #player = new Player(() => {
    this.#panels.seek(this.#player.clock);
    this.#remember();
  });
  #notices = element("div", { class: "notice", role: "alert", hidden: true });
  #pin = button("Pin this run", () => this.#setPins(true));
  #unpin = button("Unpin", () => this.#setPins(false), { hidden: true });
  #remarks = element("div", { class: "remarks" });
  #downloads = element("span", { class: "downloads" });
  #caption = element("p", { class: "caption", tabindex: 0 });

  constructor(root, channel) {
    this.#root = root;
    this.#channel = channel;
    const tools = element("div", { class: "tools" },
      this.#pin, this.#unpin,
      button("Reset", () => this.#open({})),
      copyLinkButton(() => addressWith(this.#state())),
      this.#downloads);
    root.setAttribute("role", "region");
    root.setAttribute("aria-label", "Lab");
    root.append(this.#notices, this.#controls.node,
      element("div", { class: "toolbar" }, this.#panels.tabs, tools),
      this.#remarks, this.#panels.node, this.#player.node, this.#caption);
    const { signal } = this.#listening;
    const actions = {
      play: () => this.#player.toggle(),
      qr: () => showQrCode(addressWith({ ...this.#state(), ...this.#controls.needless })),
      present: () => presenter.toggle(),
      handout: () => this.#handout(),
    };
    const presenter = new Presenter(actions, signal);
    addEventListener("rid-action", ({ detail }) => actions[detail](), { signal });
    addEventListener("rid-preset", ({ detail }) => this.#open(detail), { signal });
    addEventListener("rid-change", ({ detail }) => this.#open({ ...this.#state(), ...detail }), { signal });
    addEventListener("rid-settings-wanted", ({ detail }) => (detail.settings = this.#controls.values), { signal });
    addEventListener("rid-restyle", () => this.#draw(), { signal });
  }

  update(answer) {
    const redefined = this.#controls.define(answer.controls);
    if (!this.#started) this.#begin(answer);
    else if (redefined) this.#asked = true;
    if (redefined || (this.#adopt && !this.#channel.busy)) {
      this.#controls.set(answer.settings);
      this.#adopt = this.#channel.busy;
      this.#notify(answer.notices);
      if (this.#asked) this.#remember();
    }
    if (answer.view) this.#view = unpack((this.#packed = answer.view));
    this.#root.classList.toggle("stale", !answer.view);
    this.#draw(this.#asked);
    const { warning = answer.problem, caption = "" } = answer.view ?? {};
    fill(this.#caption, [warning, caption], () => [
      warning ? element("strong", { class: "warning" }, ...(answer.view ? rich(warning) : [warning]), " ") : "",
      ...rich(caption),
    ]);
    fill(this.#remarks, answer.view?.remarks ?? [], (lines) =>
      lines.map((line) => element("p", { class: "remark" }, ...rich(line))));
    fill(this.#downloads, answer.downloads, (links) => Object.entries(links).map(([label, path]) =>
      button(label, () => saveFrom(`${window.ridRoot}${path}?${new URLSearchParams(this.#controls.values)}`))));
    this.#root.dataset.drawn = JSON.stringify(answer.settings);
    if (!this.#root.querySelector(".plot")) dispatchEvent(new Event("rid-plotted")); // none is coming
    clearTimeout(this.#settling);
    this.#settling = setTimeout(() => {
      if (this.#channel.busy) return;
      this.#panels.settle();
      this.#root.setAttribute("aria-busy", false);
    }, SETTLE_MS);
  }

  remove() {
    this.#listening.abort();
    this.#player.pause();
    this.#panels.remove();
  }

  // After Back or a lost connection, Python may have answered an older address than this one.
  #begin({ address, settings }) {
    this.#started = true;
    const wanted = readAddress();
    this.#player.at = wanted.at;
    this.#panels.tab = wanted.tab;
    if (Object.keys(settings).some((name) => wanted[name] !== address[name])) this.#ask(wanted);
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

  #ask(address) {
    this.#asked = true;
    this.#root.setAttribute("aria-busy", true);
    this.#channel.ask({ address });
  }

  #notify(texts) {
    this.#notices.replaceChildren(...texts.map((text) => element("p", {}, text)));
    this.#notices.hidden = !texts.length;
  }

  #setPins(add) {
    this.#panels.pins = add ? [...this.#panels.pins, this.#view.panels].slice(-MOST_PINS) : [];
    this.#unpin.hidden = !add;
    this.#pin.focus();
    this.#draw();
  }

  async #handout() {
    try {
      const { downloadHandout } = await import("../reading/handout.js");
      const view = { ...this.#packed, at: this.#player.at };
      await downloadHandout(view, this.#controls.described, addressWith(this.#state()));
    } catch (error) {
      this.#notify([`The handout could not be made (${error.message}). Is the server still running?`]);
    }
  }

  #state() {
    return { ...this.#controls.values, at: this.#player.at, tab: this.#panels.tab };
  }

  #remember() {
    writeAddressSoon(this.#state());
  }

  #draw(hurry = false) {
    if (!this.#view) return;
    this.#pin.hidden = !this.#view.panels.some(({ layout, traces }) => layout?.xaxis.visible && traces.some(isCurve));
    this.#player.load(this.#view.playback);
    this.#panels.show(this.#view.panels, { ...this.#player.clock, hurry });
  }
}
