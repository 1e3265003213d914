// @ts-nocheck
// From the traces that Python sends to the ones Plotly draws at one sample of the playback.
const TURN = Array.from({ length: 65 }, (_, i) => (2 * Math.PI * i) / 64);

function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([key, item]) => [key, change(item, key)]));
}

export function row(array, index) {
  const width = array.length / array.shape[0];
  return array.subarray(index * width, (index + 1) * width);
}

export function atSample({ play, ellipse, ...trace }, index, count) {
  if (trace.z) trace.z = Array.from({ length: trace.z.shape[0] }, (_, i) => [...row(trace.z, i)]);
  if (play === "ellipse") {
    const [x, y, a, b, c, d] = row(ellipse, index);
    trace.x = TURN.map((angle) => x + a * Math.cos(angle) + b * Math.sin(angle));
    trace.y = TURN.map((angle) => y + c * Math.cos(angle) + d * Math.sin(angle));
  }
  for (const axis of ["x", "y"]) {
    const values = trace[axis];
    if (play === "grow") trace[axis] = values.subarray(0, values.length - count + index + 1);
    if (play === "frames" && values.shape.length === 2) trace[axis] = row(values, index);
  }
  return trace;
}

export const isCurve = (trace) => trace.mode === "lines" && trace.line.width > 0;

/** A pinned curve: faint, and whole, except that what moves with the playback goes on moving. */
export function ghost(trace, index) {
  const frames = [trace.x, trace.y, trace.ellipse].find((values) => values?.shape.length === 2);
  const still = { ...trace, play: frames && trace.play, fill: "none", opacity: 0.3, hoverinfo: "skip" };
  return atSample(still, Math.min(index, (frames?.shape[0] ?? 1) - 1));
}

const palette = new Map();
addEventListener("rid-restyle", () => palette.clear());

/** "@ink/0.5" is the theme's --ink at half opacity. */
export function colour(token) {
  if (!palette.has(token)) {
    const [name, ...alphas] = token.slice(1).split("/");
    const hex = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
    const channels = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
    palette.set(token, `rgba(${channels},${alphas.reduce((a, b) => a * b, 1)})`);
  }
  return palette.get(token);
}

/** A copy with colours for tokens, and with lines, markers and text enlarged by a factor. */
export function styled(value, scale, key = "") {
  if (Array.isArray(value)) return value.map((item) => styled(item, scale, key));
  if (typeof value === "string") return /color/.test(key) && value[0] === "@" ? colour(value) : value;
  if (!value || typeof value !== "object" || ArrayBuffer.isView(value)) return value;
  const sized = ["line", "marker", "font"].includes(key);
  return mapValues(value, (item, name) =>
    sized && (name === "width" || name === "size") ? item * scale : styled(item, scale, name));
}
