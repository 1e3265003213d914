// One Plotly figure: its look, its zoom, and the veil over what playback has not reached.
import { button, element } from "../shell/dom.js";
import { Sketch } from "./sketch.js";
import { atSample, ghost, isCurve, styled } from "./traces.js";

export const plotlyLoaded = window.Plotly?.react ? Promise.resolve() : new Promise((onload, onerror) => {
  document.head.append(element("script", { src: `${window.ridRoot}rid/plotly.min.js`, onload, onerror }));
});

const AXES_MS = 600; // the longest that the axes stay as they are while the curves move
const AXES = ["xaxis", "yaxis"];
const CONFIG = { displayModeBar: false, showTips: false, doubleClick: false, showAxisDragHandles: false };
// On a touch screen a drag must scroll the page.
const DRAG = matchMedia("(pointer: coarse)").matches ? false : "zoom";

export class Plot {
  #graph = element("div", { class: "graph", role: "img" });
  #veil = element("div", { class: "veil", hidden: true });
  #unzoom = button("Zoom out", () => this.#setZoom({}), { class: "unzoom", hidden: true });
  node = element("div", { class: "plot" }, this.#graph, this.#veil, this.#unzoom);
  #zoom = {};
  #figure;
  #ghosts = [];
  #clock;
  #size;
  #frame; // the layout that Plotly last drew, without its ranges
  #sketchedSince = null;
  #sketch = new Sketch();
  #observer = new ResizeObserver(([{ contentRect: { width, height } }]) => {
    this.#size = width > 0 && height > 0 ? { width, height } : null;
    this.#draw();
  });

  constructor() {
    this.#observer.observe(this.node);
  }

  show(figure, clock, pinned) {
    // A zoom or a pinned curve is kept for as long as the axes mean the same.
    const meaning = (shown) => JSON.stringify(AXES.map((a) => [shown?.layout?.[a].title, shown?.layout?.[a].type]));
    if (meaning(figure) !== meaning(this.#figure)) this.#zoom = {};
    this.#figure = figure;
    this.#ghosts = pinned.filter((old) => meaning(old) === meaning(figure)).flatMap((old) => old.traces.filter(isCurve));
    this.#clock = clock;
    this.#graph.setAttribute("aria-label", figure.summary);
    this.#draw(clock.hurry);
  }

  settle() {
    if (this.#sketchedSince !== null) this.#draw();
  }

  seek(clock) {
    this.#clock = clock;
    if (this.#figure.traces.some((trace) => trace.play)) this.#draw();
    else this.#placeVeil();
  }

  remove() {
    this.#observer.disconnect();
    this.#size = null;
    window.Plotly.purge(this.#graph);
  }

  #setZoom(zoom) {
    this.#zoom = zoom;
    this.#draw();
  }

  /** In a hurry it may only sketch the curves, and settle() must follow. */
  #draw(hurry = false) {
    if (!this.#figure || !this.#size) return;
    const { index, count } = this.#clock;
    const scale = "presenting" in document.documentElement.dataset ? Math.max(1.4, innerHeight / 520) : 1;
    const traces = [
      ...this.#ghosts.map((trace) => ghost(trace, index)),
      ...this.#figure.traces.map((trace) => atSample(trace, index, count)),
    ];
    const [data, layout] = [styled(traces, scale), styled(this.#layout(scale), scale)];
    const frame = JSON.stringify(layout, (key, value) => (key === "range" ? 0 : value));
    const patient = performance.now() - (this.#sketchedSince ?? Infinity) < AXES_MS;
    const onlyCurves = [...data, ...(this.#graph.data ?? [])].every((trace) => trace.mode);
    if (hurry && patient && onlyCurves && frame === this.#frame) {
      this.#sketchedSince ??= performance.now();
      this.#sketch.draw(data, this.#graph._fullLayout);
    } else {
      const first = !this.#graph.on;
      window.Plotly.react(this.#graph, data, layout, CONFIG);
      [this.#frame, this.#sketchedSince] = [frame, null];
      if (first) this.#listen();
    }
    this.#graph.classList.toggle("sketched", this.#sketchedSince !== null);
    this.#unzoom.hidden = !Object.keys(this.#zoom).length;
    this.#placeVeil();
  }

  #listen() {
    this.#graph.append(this.#sketch.node);
    dispatchEvent(new Event("rid-plotted"));
    this.#graph.on("plotly_doubleclick", () => this.#setZoom({}));
    this.#graph.on("plotly_relayout", (change) => {
      const moved = AXES.filter((axis) => `${axis}.range[0]` in change || `${axis}.range` in change);
      const ranges = moved.map((axis) => [axis, [...this.#graph.layout[axis].range]]);
      if (moved.length) this.#setZoom({ ...this.#zoom, ...Object.fromEntries(ranges) });
    });
  }

  #layout(scale) {
    const { xaxis, yaxis, ...rest } = this.#figure.layout;
    const room = (axis, bare, titled) => scale * (axis.visible ? (axis.title ? titled : bare) : 4);
    // Fixed margins: automatic ones cost a second pass, and twitch while a slider moves.
    const margin = { l: room(yaxis, 42, 56), b: room(xaxis, 20, 36), r: 14 * scale, t: 9 * scale };
    return {
      ...rest, ...this.#size, margin,
      xaxis: this.#axis(xaxis, this.#zoom.xaxis), yaxis: this.#axis(yaxis, this.#zoom.yaxis),
      font: { family: '"Source Sans", system-ui, sans-serif', size: 12, color: "@muted" },
      paper_bgcolor: "@panel/0", plot_bgcolor: "@panel/0", barmode: "overlay", showlegend: false,
      dragmode: DRAG, hovermode: "closest",
      hoverlabel: { bgcolor: "@panel", bordercolor: "@muted", font: { color: "@ink" }, namelength: 0 },
    };
  }

  #axis({ title, range, ...axis }, zoom) {
    const ends = zoom ?? range;
    return {
      ...axis, ...(ends ? { range: [...ends], autorange: false } : { autorange: true }),
      title: { text: title, standoff: 4, font: { size: 12.5 } },
      gridcolor: "@rule/0.6", zerolinecolor: "@rule", linecolor: "@rule", showline: true,
      exponentformat: "power", minexponent: 4, hoverformat: ".5~g", minorloglabels: "none", nticks: 6,
      // With these two, Plotly need not measure the labels at every redraw.
      ...(axis.ticktext ? {} : { tickangle: 0, ticklabeloverflow: "allow" }),
    };
  }

  #placeVeil() {
    const { index, count, time } = this.#clock;
    const axes = this.#graph._fullLayout;
    this.#veil.hidden = !this.#figure.timeline || index >= count - 1 || !axes?.xaxis;
    if (this.#veil.hidden) return;
    const { l, t, w, h } = axes._size;
    const passed = Math.min(w, Math.max(0, axes.xaxis.c2p(time)));
    this.#veil.style.cssText = `left:${l + passed}px;width:${w - passed}px;top:${t}px;height:${h}px`;
  }
}
