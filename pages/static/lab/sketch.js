// Lines and markers drawn straight on to a figure's present axes. Plotly takes twenty times as
// long, which a picture that the next will replace in a moment cannot afford.
const DASHES = { dash: 3, dot: 1 };
const FAR = 1e5; // pixels

const svgNode = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);

export class Sketch {
  node = svgNode("svg");

  constructor() {
    this.node.classList.add("sketch");
  }

  /** axes is Plotly's full layout, and traces are styled scatter traces. */
  draw(traces, { xaxis, yaxis, _size: { l, t, w, h } }) {
    this.node.style.cssText = `left:${l}px;top:${t}px;width:${w}px;height:${h}px`;
    while (this.node.children.length > traces.length) this.node.lastChild.remove();
    traces.forEach((trace, i) => {
      const path = this.node.children[i] ?? this.node.appendChild(svgNode("path"));
      const points = Array.from(trace.x, (x, j) => {
        const pixels = [xaxis.c2p(x), yaxis.c2p(trace.y[j])];
        return pixels.every(Number.isFinite) ? pixels.map((at) => Math.max(-FAR, Math.min(FAR, at))) : null;
      });
      const { d, ...look } = (trace.mode === "lines" ? line : markers)(points, trace);
      path.setAttribute("d", d);
      Object.assign(path.style, { opacity: trace.opacity ?? 1, strokeDasharray: "", ...look });
    });
  }
}

function line(points, { line: { color, width, dash, shape }, fill, fillcolor }) {
  const join = ([x, y]) => (shape === "hv" ? `H${x}V${y}` : `L${x},${y}`);
  return {
    d: points.map((point, i) => (!point ? "" : points[i - 1] ? join(point) : `M${point}`)).join(""),
    fill: fill === "toself" ? fillcolor : "none",
    stroke: color ?? "none",
    strokeWidth: width,
    strokeDasharray: dash ? DASHES[dash] * Math.max(width, 3) : "",
  };
}

function markers(points, { marker: { color, size, symbol, line: { width } } }) {
  const [r, arm] = [size / 2, size * 0.7];
  const shape = {
    "x-thin": `m${-r},${-r}l${size},${size}m0,${-size}l${-size},${size}`,
    "cross-thin": `m${-arm},0h${2 * arm}m${-arm},${-arm}v${2 * arm}`,
  }[symbol] ?? `m${-r},0a${r},${r} 0 1 0 ${size},0a${r},${r} 0 1 0 ${-size},0`;
  return {
    d: points.filter(Boolean).map((point) => `M${point}${shape}`).join(""),
    fill: symbol === "circle" ? color : "none",
    stroke: color,
    strokeWidth: width,
  };
}
