// Where a figure's axes lie, and their ticks. The sketch and Plotly both draw from this, and so agree.
import { formatNumber } from "../shell/dom.js";

/**
 * @typedef {object} Axis
 * @property {[number, number]} range in decades, on a logarithmic axis
 * @property {boolean} log
 * @property {boolean} visible
 * @property {string} title
 * @property {[number, string][]} ticks
 * @property {(value: number) => number} pixel from the box's top left corner
 * @property {(pixel: number) => number} value
 *
 * @typedef {{x: Axis, y: Axis, left: number, top: number, width: number, height: number, scale: number}} Frame
 */

const PAD = 0.05;

/**
 * @param {any} layout as Python sent it
 * @param {any[]} traces at one sample
 * @param {{width: number, height: number}} size
 * @param {Record<string, [number, number]>} zoom
 * @param {number} scale of the type
 * @returns {Frame}
 */
export function frameOf({ xaxis, yaxis, shapes }, traces, size, zoom, scale) {
  /** @type {(axis: any, bare: number, titled: number) => number} */
  const room = (axis, bare, titled) => Math.round(scale * (axis.visible ? (axis.title ? titled : bare) : 4));
  // Fixed margins: measured ones would twitch while a slider moves.
  const [left, top] = [room(yaxis, 40, 52), Math.round(9 * scale)];
  const width = Math.max(1, Math.floor(size.width - left - 14 * scale));
  const height = Math.max(1, Math.floor(size.height - top - room(xaxis, 20, 36)));
  let across = zoom.xaxis ?? xaxis.range ?? extent("x", xaxis, traces, shapes);
  let up = zoom.yaxis ?? yaxis.range ?? extent("y", yaxis, traces, shapes);
  if (yaxis.equal) {
    const unit = Math.max(Math.abs(across[1] - across[0]) / width, Math.abs(up[1] - up[0]) / height);
    [across, up] = [widened(across, unit * width), widened(up, unit * height)];
  }
  const x = axis(xaxis, across, 0, width, width / (62 * scale));
  return { x, y: axis(yaxis, up, height, -height, height / (27 * scale)), left, top, width, height, scale };
}

/** @type {(range: [number, number], length: number) => [number, number]} */
function widened([from, to], length) {
  const [middle, half] = [(from + to) / 2, (Math.sign(to - from) * length) / 2];
  return [middle - half, middle + half];
}

/** Of a bar, as Plotly chooses it when none is given. @type {(trace: any) => number} */
export function barWidth({ x, width }) {
  const gaps = Array.from(x).sort((a, b) => a - b).map((at, i, all) => at - all[i - 1]).filter((gap) => gap > 0);
  return width ?? 0.8 * (gaps.length ? Math.min(...gaps) : 1);
}

/** @type {(key: "x" | "y", axis: any, traces: any[], shapes: any[]) => [number, number]} */
function extent(key, { type }, traces, shapes) {
  let [low, high] = [Infinity, -Infinity];
  /** @param {number} value */
  const take = (value) => {
    const at = type === "log" ? Math.log10(value) : value;
    if (Number.isFinite(at)) [low, high] = [Math.min(low, at), Math.max(high, at)];
  };
  for (const trace of traces) {
    if (trace.z) (key === "x" ? [-0.5, trace.z[0].length - 0.5] : [0.5, 0.5 - trace.z.length]).forEach(take);
    else trace[key].forEach(take);
    const half = trace.type === "bar" && barWidth(trace) / 2;
    if (half) (key === "x" ? [Math.min(...trace.x) - half, Math.max(...trace.x) + half] : [0]).forEach(take);
  }
  for (const shape of shapes) if (shape[`${key}ref`] !== "paper") take(shape[`${key}0`]);
  if (low > high) return [0, 1];
  if (high - low <= 1e-12 * Math.abs(high)) return widened([low - 0.5, high + 0.5], Math.max(2, Math.abs(low)));
  const flush = traces.every((trace) => trace.z || (key === "x" && trace.mode === "lines"));
  const fromZero = key === "y" && low === 0 && type !== "log" && traces.some((trace) => trace.type === "bar");
  const pad = flush ? 0 : PAD * (high - low);
  return [fromZero ? 0 : low - pad, high + pad];
}

/** @type {(spec: any, range: [number, number], start: number, length: number, room: number) => Axis} */
function axis({ type, title, visible, ticks }, range, start, length, room) {
  const [log, [from, to]] = [type === "log", range];
  const [low, high, most, slope] = [Math.min(from, to), Math.max(from, to), Math.max(3, Math.min(6, room)), length / (to - from)];
  const at = log ? Math.log10 : Number;
  const all = ticks ?? (log ? decades(low, high, most) : evenTicks(low, high, most));
  return {
    range, log, visible, title,
    ticks: visible ? all.filter((/** @type {[number, string]} */ [value]) => Math.abs(at(value) - (low + high) / 2) <= 0.500001 * (high - low)) : [],
    pixel: (value) => start + (at(value) - from) * slope,
    value: (pixel) => (log ? 10 ** (from + (pixel - start) / slope) : from + (pixel - start) / slope),
  };
}

/** @type {(low: number, high: number, most: number) => [number, string][]} */
function evenTicks(low, high, most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = power * ([1, 2, 5, 10].find((factor) => (high - low) / (factor * power) <= most) ?? 10);
  const digits = Math.ceil(Math.log10(Math.max(-low, high) / step)) + 1;
  const first = Math.ceil(low / step - 1e-6);
  return Array.from({ length: step > 0 && digits < 16 ? Math.floor(most) + 1 : 0 }, (_, i) => {
    const value = (first + i) * step + 0;
    return [value, formatNumber(value, Math.max(3, digits + 1))];
  });
}

/** @type {(low: number, high: number, most: number) => [number, string][]} */
function decades(low, high, most) {
  if (high - low < 0.7) return evenTicks(10 ** low, 10 ** high, most);
  const step = Math.ceil((high - low) / (most + 0.5));
  const factors = 3 * (high - low) <= most + 0.5 ? [1, 2, 5] : high - low < 2 ? [1, 3] : [1];
  const powers = Array.from({ length: Math.floor(most) + 3 }, (_, i) => step * (Math.floor(low / step) + i));
  return powers.flatMap((power) => factors.map((factor) => {
    const value = Number(`${factor}e${power}`);
    return /** @type {[number, string]} */ ([value, formatNumber(value)]);
  }));
}
