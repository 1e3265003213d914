// A figure as plain SVG, in a millisecond or two. Plotly adds hover and zoom, and takes thirty times as long.
import { setText } from "../shell/changes.js";
import { barWidth } from "./axes.js";
import { colour } from "./traces.js";

/** @typedef {import("./axes.js").Frame} Frame */
/** @typedef {Record<string, string | number>} Mark the attributes of a path, or of a `text` */

/** @type {Record<string, number>} */
const DASHES = { dash: 3, dot: 1 };
/** @type {Record<string, string>} */
const ANCHORS = { left: "start", center: "middle", right: "end" };
const FAR = 1e5; // pixels
const SHADES = 20;

/** @type {(tag: string) => SVGElement} */
const svgNode = (tag) => /** @type {SVGElement} */ (document.createElementNS("http://www.w3.org/2000/svg", tag));
/** @type {(pixel: number) => number} */
const rounded = (pixel) => Math.round(10 * Math.max(-FAR, Math.min(FAR, pixel))) / 10;

/** Moved this way, a text is not laid out again. @type {(x: number, y: number) => Mark} */
const at = (x, y) => ({ transform: `translate(${rounded(x)},${rounded(y)})` });

export class Sketch {
  node = svgNode("svg");
  #grid = new Layer("path", svgNode("g"));
  #curves = new Layer("path", svgNode("svg"));
  #words = new Layer("text", svgNode("g"));

  constructor() {
    this.node.setAttribute("class", "sketch");
    this.node.setAttribute("aria-hidden", "true");
    this.#curves.node.setAttribute("class", "curves");
    this.node.append(this.#grid.node, this.#curves.node, this.#words.node);
  }

  /**
   * @param {Frame} frame
   * @param {{width: number, height: number}} size
   * @param {any[]} traces styled, and at one sample
   * @param {{shapes: any[], annotations: any[]}} layout styled
   */
  draw(frame, size, traces, { shapes, annotations }) {
    const { left, top, width, height } = frame;
    // With a size in per cent, every label would be laid out again whenever a curve changes.
    set(this.node, size);
    set(this.#curves.node, { x: left, y: top, width, height });
    this.#grid.draw(grid(frame));
    // In Plotly's order: images, bars, curves and then rules.
    this.#curves.draw([
      ...traces.filter((trace) => trace.z).flatMap((trace) => cells(frame, trace)),
      ...traces.filter((trace) => trace.type === "bar").map((trace) => bars(frame, trace)),
      ...traces.filter((trace) => trace.mode).map((trace) => (trace.mode === "lines" ? line : markers)(frame, trace)),
      ...shapes.map((shape) => rule(frame, shape)),
    ]);
    this.#words.draw([...axisWords(frame), ...annotations.flatMap((each) => label(frame, each))]);
  }
}

/** Nodes of one kind, which are reused from picture to picture. */
class Layer {
  #tag;

  /**
   * @param {string} tag
   * @param {SVGElement} node
   */
  constructor(tag, node) {
    this.#tag = tag;
    this.node = node;
  }

  /** @param {Mark[]} marks */
  draw(marks) {
    const spare = [...this.node.children];
    // A text keeps its node. Paths have none, and so keep their order.
    const same = marks.map(({ text }) => {
      const i = spare.findIndex((node) => shown.get(node)?.text === text);
      return i < 0 ? null : spare.splice(i, 1)[0];
    });
    marks.forEach((mark, i) => set(same[i] ?? spare.shift() ?? this.node.appendChild(svgNode(this.#tag)), mark));
    for (const node of spare) node.remove();
  }
}

/** @type {WeakMap<Element, Mark>} */
const shown = new WeakMap();

/** Touches only what has changed. @type {(node: Element, mark: Mark) => void} */
function set(node, mark) {
  const old = shown.get(node) ?? {};
  for (const name in old) if (!(name in mark)) node.removeAttribute(name);
  for (const [name, value] of Object.entries(mark)) {
    if (value === old[name]) continue;
    if (name === "text") setText(node, String(value));
    else node.setAttribute(name, String(value));
  }
  shown.set(node, mark);
}

/** @type {(frame: Frame) => Mark[]} */
function grid({ x, y, left, top, width, height }) {
  /** @type {(wanted: (value: number) => boolean) => string} */
  const lines = (wanted) => [
    ...x.ticks.filter(([at]) => wanted(at)).map(([at]) => `M${rounded(left + x.pixel(at))},${top}v${height}`),
    ...y.ticks.filter(([at]) => wanted(at)).map(([at]) => `M${left},${rounded(top + y.pixel(at))}h${width}`),
  ].join("");
  const edges = x.visible ? `M${left - 0.5},${top}v${height + 0.5}h${width}` : "";
  const look = { fill: "none", "shape-rendering": "crispEdges" };
  return [{ d: lines(Boolean), stroke: colour("@rule/0.6"), ...look }, { d: lines((at) => !at) + edges, stroke: colour("@rule"), ...look }];
}

/** @type {(frame: Frame) => Mark[]} */
function axisWords({ x, y, left, top, width, height, scale }) {
  const [size, bottom] = [12 * scale, top + height];
  const look = { fill: colour("@muted"), "font-size": size, "text-anchor": "middle" };
  const turned = `translate(${rounded(1.1 * size)},${top + height / 2}) rotate(-90)`;
  return [
    { ...look, text: x.visible ? x.title : "", ...at(left + width / 2, bottom + 2.7 * size) },
    { ...look, text: y.visible ? y.title : "", transform: turned },
    ...x.ticks.map(([value, text]) => ({ ...look, text, ...at(left + x.pixel(value), bottom + size + 1) })),
    ...y.ticks.map(([value, text]) => ({ ...look, text, ...at(left - 1, top + y.pixel(value) + 0.35 * size), "text-anchor": "end" })),
  ];
}

/** @type {(frame: Frame, annotation: any) => Mark[]} */
function label({ x, y, left, top, width, height }, { text, font, xanchor, yshift, ...point }) {
  const [across, down] = [x.pixel(x.log ? 10 ** point.x : point.x), y.pixel(y.log ? 10 ** point.y : point.y)];
  if (!(across >= 0 && across <= width && down >= 0 && down <= height)) return [];
  const place = at(left + across, top + down - yshift + 0.35 * font.size);
  return [{ text, ...place, fill: font.color, "font-size": font.size, "text-anchor": ANCHORS[xanchor] }];
}

/** @type {(line: any) => Mark} */
function stroke({ color = "none", width, dash }) {
  return { stroke: color, "stroke-width": width, "stroke-dasharray": dash ? DASHES[dash] * Math.max(width, 3) : "none" };
}

/** @type {(frame: Frame, trace: any) => Mark} */
function line({ x, y }, trace) {
  const steps = trace.line.shape === "hv";
  let [d, joined, lastX, lastY] = ["", false, NaN, NaN];
  for (let i = 0; i < trace.x.length; i++) {
    const [across, down] = [x.pixel(trace.x[i]), y.pixel(trace.y[i])];
    const drawable = Number.isFinite(across + down);
    // A point within a pixel of the last one drawn adds nothing but time.
    const near = joined && Math.abs(across - lastX) < 1 && Math.abs(down - lastY) < 1 && i < trace.x.length - 1;
    if (drawable && !near) {
      [lastX, lastY] = [rounded(across), rounded(down)];
      d += !joined ? `M${lastX},${lastY}` : steps ? `H${lastX}V${lastY}` : `L${lastX},${lastY}`;
    }
    joined = drawable;
  }
  return { d, fill: trace.fill === "toself" ? trace.fillcolor : "none", opacity: trace.opacity ?? 1, ...stroke(trace.line) };
}

/** @type {(frame: Frame, trace: any) => Mark} */
function markers({ x, y }, trace) {
  const { color, size, symbol, line: outline } = trace.marker;
  const [r, arm] = [size / 2, size * 0.7];
  /** @type {Record<string, string>} */
  const crosses = {
    "x-thin": `m${-r},${-r}l${size},${size}m0,${-size}l${-size},${size}`,
    "cross-thin": `m${-arm},0h${2 * arm}m${-arm},${-arm}v${2 * arm}`,
  };
  const shape = crosses[symbol] ?? `m${-r},0a${r},${r} 0 1 0 ${size},0a${r},${r} 0 1 0 ${-size},0`;
  let d = "";
  for (let i = 0; i < trace.x.length; i++) {
    const [across, down] = [x.pixel(trace.x[i]), y.pixel(trace.y[i])];
    if (Number.isFinite(across + down)) d += `M${rounded(across)},${rounded(down)}${shape}`;
  }
  return { d, fill: symbol === "circle" ? color : "none", ...stroke(outline) };
}

/** @type {(frame: Frame, trace: any) => Mark} */
function bars({ x, y, height }, trace) {
  const [half, base] = [barWidth(trace) / 2, rounded(y.log ? height : y.pixel(0))];
  const each = Array.from(trace.x, (at, i) => {
    const [from, to, end] = [x.pixel(at - half), x.pixel(at + half), y.pixel(trace.y[i])];
    return Number.isFinite(from + to + end) ? `M${rounded(from)},${base}V${rounded(end)}H${rounded(to)}V${base}Z` : "";
  });
  return { d: each.join(""), fill: trace.marker.color };
}

/** A path for each shade. @type {(frame: Frame, trace: any) => Mark[]} */
function cells({ x, y }, { z, zmax, colorscale }) {
  const [wide, high] = [x.pixel(1) - x.pixel(0), y.pixel(-1) - y.pixel(0)].map((side) => rounded(Math.max(0.5, side - 1)));
  /** @type {string[]} */
  const paths = Array(2 * SHADES + 1).fill("");
  z.forEach((/** @type {number[]} */ row, /** @type {number} */ i) => row.forEach((value, j) => {
    const shade = Math.round(SHADES * Math.max(-1, Math.min(1, value / zmax)));
    if (shade) paths[SHADES + shade] += `M${rounded(x.pixel(j) - wide / 2)},${rounded(y.pixel(-i) - high / 2)}h${wide}v${high}h${-wide}Z`;
  }));
  return paths.map((d, i) => ({ d, fill: colorscale[i < SHADES ? 0 : 2][1], "fill-opacity": Math.abs(i / SHADES - 1), "shape-rendering": "crispEdges" }));
}

/** @type {(frame: Frame, shape: any) => Mark} */
function rule({ x, y, width, height }, shape) {
  const at = shape.xref === "paper" ? y.pixel(shape.y0) : x.pixel(shape.x0);
  const d = shape.xref === "paper" ? `M0,${rounded(at)}h${width}` : `M${rounded(at)},0v${height}`;
  return { d: Number.isFinite(at) ? d : "", fill: "none", ...stroke(shape.line) };
}
