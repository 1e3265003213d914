// One figure: sketched at every change, and drawn by Plotly once it rests.
import { setHidden } from "../shell/changes.js";
import { button, element } from "../shell/dom.js";
import { frameOf } from "./axes.js";
import { Handles } from "./handles.js";
import { drawWithPlotly } from "./plotly.js";
import { Sketch } from "./sketch.js";
import { atSample, ghost, isCurve, styled } from "./traces.js";

/** @typedef {{index: number, count: number, time?: number}} Clock */

/** A zoom or a pinned curve is kept for as long as the axes mean the same. @type {(figure: any) => string} */
const meaning = (figure) => JSON.stringify(["xaxis", "yaxis"].map((name) => [figure?.layout?.[name].title, figure?.layout?.[name].type]));

export class Plot {
  #sketch = new Sketch();
  #graph = element("div", { class: "graph sketched", role: "img" }, this.#sketch.node);
  #handles = new Handles(() => this.#draw());
  #veil = element("div", { class: "veil", hidden: true });
  #unzoom = button("Zoom out", () => this.#setZoom(null), { class: "unzoom", hidden: true });
  node = element("div", { class: "plot" }, this.#graph, this.#veil, this.#handles.node, this.#unzoom);
  /** @type {Record<string, [number, number]>} */
  #zoom = {};
  /** @type {any} */
  #figure;
  /** @type {any[]} */
  #ghosts = [];
  /** @type {Clock} */
  #clock = { index: 0, count: 1 };
  /** @type {{width: number, height: number} | null} */
  #size = null;
  /** @type {import("./axes.js").Frame | undefined} */
  #frame;
  /** @type {(() => void) | null} */
  #inFull = null;
  #onsketch;
  #observer = new ResizeObserver(([{ contentRect: { width, height } }]) => {
    this.#size = width > 0 && height > 0 ? { width, height } : null;
    this.#draw();
  });

  /** @param {() => void} onsketch should see to it that settle() follows */
  constructor(onsketch) {
    this.#onsketch = onsketch;
    this.#observer.observe(this.node);
  }

  /**
   * @param {any} figure
   * @param {Clock} clock
   * @param {any[]} pinned the same figure in earlier runs
   */
  show(figure, clock, pinned) {
    if (meaning(figure) !== meaning(this.#figure)) this.#zoom = {};
    this.#figure = figure;
    this.#ghosts = pinned.filter((old) => meaning(old) === meaning(figure)).flatMap((old) => old.traces.filter(isCurve));
    this.#clock = clock;
    this.#graph.setAttribute("aria-label", figure.summary);
    this.#draw();
  }

  /** @param {Clock} clock */
  seek(clock) {
    this.#clock = clock;
    if (this.#figure.traces.some((/** @type {any} */ trace) => trace.play)) this.#draw();
    else this.#placeVeil();
  }

  settle() {
    if (!this.#inFull || !this.#size || !window.Plotly?.react) return;
    this.#graph.classList.remove("sketched");
    this.#inFull();
    this.#inFull = null;
  }

  remove() {
    this.#observer.disconnect();
    this.#size = null;
    if (this.#graph.on) window.Plotly.purge(this.#graph);
  }

  /** @param {Record<string, [number, number]> | null} change */
  #setZoom(change) {
    this.#zoom = change ? { ...this.#zoom, ...change } : {};
    this.#draw();
    this.settle();
  }

  #draw() {
    const [size, { index, count }] = [this.#size, this.#clock];
    if (!this.#figure || !size) return;
    const scale = "presenting" in document.documentElement.dataset ? Math.max(1.4, Math.min(innerHeight / 430, innerWidth / 760)) : 1;
    const traces = styled([
      ...this.#ghosts.map((trace) => ghost(trace, index)),
      ...this.#figure.traces.map((/** @type {any} */ trace) => atSample(trace, index, count)),
    ], scale);
    const layout = styled(this.#figure.layout, scale);
    const frame = (this.#frame = (this.#handles.dragging && this.#frame) || frameOf(layout, traces, size, this.#zoom, scale));
    this.#handles.show(this.#figure, frame);
    this.#sketch.draw(frame, size, traces, layout);
    this.#inFull = () => drawWithPlotly(this.#graph, frame, size, traces, layout, (change) => this.#setZoom(change));
    this.#graph.classList.add("sketched");
    setHidden(this.#unzoom, !Object.keys(this.#zoom).length);
    this.#placeVeil();
    this.#onsketch();
  }

  #placeVeil() {
    const { index, count, time = 0 } = this.#clock;
    setHidden(this.#veil, !this.#figure.timeline || index >= count - 1 || !this.#frame);
    if (this.#veil.hidden || !this.#frame) return;
    const { x, left, top, width, height } = this.#frame;
    const passed = Math.min(width, Math.max(0, x.pixel(time)));
    this.#veil.style.cssText = `left:${left + passed}px;width:${width - passed}px;top:${top}px;height:${height}px`;
  }
}
