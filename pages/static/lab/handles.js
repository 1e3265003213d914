// What can be dragged in a figure, by mouse, touch or keys. Python decides what a drag does.
import { setHidden } from "../shell/changes.js";
import { button, element, formatNumber } from "../shell/dom.js";
import { allowGrips, followPress } from "./pressing.js";

/**
 * @typedef {{handle: string, point?: number, x?: number, y?: number}} Gesture a point with no place is removed
 * @typedef {{name: string, point?: number, x: number, y: number, along: string, label: string, colour?: string}} Handle
 */

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const STEP = 5; // pixels a key press
const LATE_MS = 90; // a hundred handles do not follow every picture
const HELP = "Arrow keys move it.";
const POINT_HELP = "Arrow keys move it, Delete removes it, Insert adds one, and Page Up and Page Down choose another.";

/** Places in the unit square that never repeat, and fill it evenly. @type {(count: number) => number[]} */
const scattered = (count) => [(0.5 + count * 0.7548777) % 1, (count * 0.5698403) % 1];

export class Handles {
  node = element("div", { class: "handles" });
  /** The frame stays as it is while this is set, or the axes would run from the pointer. */
  dragging = false;
  #remove = button("Remove point", () => this.#removeChosen(), { hidden: true });
  #tools = element("div", { class: "point-tools", hidden: true },
    element("span", { class: "hint" }, "Hold a point to move it"), this.#remove, button("Add point", () => this.#add()));
  /** @type {Map<string, {handle: Handle, node: HTMLElement}>} */
  #all = new Map();
  /** @type {import("./axes.js").Frame | undefined} */
  #frame;
  #chosen = "";
  /** After a tap on a handle, a tap in the figure moves it there. That serves whoever cannot drag. */
  #armed = false;
  #adding = false;
  #tried = 0;
  #pointsName = "";
  /** @type {number | undefined} */
  #timer;
  #onrelease;

  /** @param {() => void} onrelease */
  constructor(onrelease) {
    this.#onrelease = onrelease;
    this.node.append(this.#tools);
    allowGrips(this.node);
    this.node.addEventListener("pointerdown", (/** @type {PointerEvent} */ event) => this.#press(event));
    this.node.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => this.#key(event));
    this.node.addEventListener("focusout", () => this.#arm(false));
  }

  /**
   * @param {any} figure
   * @param {import("./axes.js").Frame} frame
   */
  show({ handles, points }, frame) {
    this.#frame = frame;
    const update = () => this.#update(handles, points);
    clearTimeout(this.#timer);
    if (points && this.#all.size) this.#timer = setTimeout(update, LATE_MS);
    else update();
  }

  /** @type {(named: Handle[], points: any) => void} */
  #update(named, points) {
    const each = Array.from(points?.ids ?? [], (point, i) =>
      ({ name: points.name, point, x: points.x[i], y: points.y[i], along: points.along, label: `Point ${i + 1}` }));
    const wanted = new Map([...named, ...each].map((handle) => [`${handle.name}/${handle.point ?? ""}`, handle]));
    const hadFocus = this.node.contains(document.activeElement);
    for (const [key, { node }] of this.#all) if (!wanted.has(key) && this.#all.delete(key)) node.remove();
    for (const [key, handle] of wanted) {
      const known = this.#all.get(key);
      if (known && key === this.#chosen && this.dragging) continue;
      this.#all.set(key, { handle, node: known?.node ?? this.#made(key, handle) });
      this.#place(key);
      if (!known && this.#adding) this.#choose(key);
    }
    this.#pointsName = points?.name ?? "";
    setHidden(this.#tools, !points);
    const dots = this.#points();
    for (const key of dots) this.#all.get(key)?.node.setAttribute("tabindex", key === (dots.includes(this.#chosen) ? this.#chosen : dots[0]) ? "0" : "-1");
    setHidden(this.#remove, !dots.includes(this.#chosen));
    if (hadFocus && !this.node.contains(document.activeElement) && dots.length) this.#choose(dots[0]);
  }

  #points() {
    return [...this.#all].filter(([, { handle }]) => handle.point !== undefined).map(([key]) => key);
  }

  /** @type {(key: string, handle: Handle) => HTMLElement} */
  #made(key, { point, colour = "@ink", along }) {
    const node = element("button", {
      type: "button", "data-handle": key.replace(/\/$/, ""), class: `${point === undefined ? "ring" : "dot"} along-${along}`,
      style: `color:var(--${colour.slice(1).split("/")[0]})`, "aria-description": point === undefined ? HELP : POINT_HELP,
      onfocus: () => this.#choose(key),
    });
    this.#tools.before(node);
    return node;
  }

  /** One that lies outside the axes waits at their edge. @param {string} key */
  #pixels(key) {
    const [handle, frame] = [this.#all.get(key)?.handle, this.#frame];
    return handle && frame ? this.#inside(frame.x.pixel(handle.x), frame.y.pixel(handle.y)) : [0, 0];
  }

  /** @type {(across: number, down: number) => number[]} */
  #inside(across, down) {
    const { width = 0, height = 0 } = this.#frame ?? {};
    return [Math.max(0, Math.min(width, across || 0)), Math.max(0, Math.min(height, down || 0))];
  }

  /** @param {string} key */
  #place(key) {
    const [found, [across, down], frame] = [this.#all.get(key), this.#pixels(key), this.#frame];
    if (!found || !frame) return;
    const { label, x, y, along } = found.handle;
    found.node.style.translate = `${frame.left + across}px ${frame.top + down}px`;
    found.node.ariaLabel = `${label}, at ${[...along].map((axis) => formatNumber(axis === "x" ? x : y)).join(" and ")}`;
  }

  /** @param {string} key */
  #choose(key) {
    [this.#chosen, this.#adding] = [key, false];
    this.#all.get(key)?.node.focus({ preventScroll: true });
    setHidden(this.#remove, !this.#points().includes(key));
  }

  /** @param {boolean} armed */
  #arm(armed) {
    this.node.classList.toggle("armed", (this.#armed = armed));
  }

  /** @param {PointerEvent} event */
  #press(event) {
    const [target, frame] = [/** @type {HTMLElement} */ (event.target), this.#frame];
    if (!frame || event.button || this.#tools.contains(target)) return;
    event.preventDefault();
    const box = this.node.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left - frame.left, event.clientY - box.top - frame.top];
    if (!target.dataset.handle) {
      return followPress(this.node, event, {
        mayScroll: true, grab() {}, drag() {},
        release: (tapped) => (tapped && this.#armed && this.#moveTo(x, y), this.#arm(false)),
      });
    }
    /** @param {string} key */
    const distance = (key) => Math.hypot(this.#pixels(key)[0] - x, this.#pixels(key)[1] - y);
    const nearest = [...this.#all.keys()].reduce((best, key) => (distance(key) < distance(best) ? key : best));
    const [from, wasArmed] = [this.#pixels(nearest), this.#armed && nearest === this.#chosen];
    followPress(this.node, event, {
      // Data points cover a figure, so a finger that lands on one most often means to scroll.
      mayScroll: target.matches(".dot:not(.armed > :focus)"),
      grab: () => this.#choose(nearest),
      drag: (dx, dy) => ((this.dragging = true), this.#moveTo(from[0] + dx, from[1] + dy)),
      release: (tapped) => {
        if (tapped) this.#choose(nearest);
        this.#arm(tapped && !wasArmed);
        this.dragging = false;
        this.#onrelease();
      },
    });
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const { key, shiftKey, target } = event;
    if (!(/** @type {HTMLElement} */ (target)).dataset.handle) return;
    const [dots, [x, y], size] = [this.#points(), this.#pixels(this.#chosen), STEP * (shiftKey ? 5 : 1)];
    const place = dots.indexOf(this.#chosen);
    if (key in ARROWS) this.#moveTo(x + size * ARROWS[key][0], y + size * ARROWS[key][1]);
    else if (key === "Escape" && this.#armed) this.#arm(false);
    else if (place < 0) return;
    else if (key === "Delete" || key === "Backspace") this.#removeChosen();
    else if (key === "Insert" || key === "+") this.#add();
    else if (key === "PageDown" || key === "PageUp") this.#choose(dots.at((place + (key === "PageUp" ? -1 : 1)) % dots.length) ?? "");
    else return;
    event.preventDefault();
  }

  /** @type {(across: number, down: number) => void} */
  #moveTo(across, down) {
    const [found, frame, [x, y]] = [this.#all.get(this.#chosen), this.#frame, this.#inside(across, down)];
    if (!found || !frame) return;
    const old = found.handle;
    found.handle = { ...old, x: old.along.includes("x") ? frame.x.value(x) : old.x, y: old.along.includes("y") ? frame.y.value(y) : old.y };
    clearTimeout(this.#timer);
    this.#place(this.#chosen);
    this.#tell({ handle: old.name, point: old.point, x: found.handle.x, y: found.handle.y });
  }

  #add() {
    if (!this.#frame) return;
    const { x, y, width, height } = this.#frame;
    const taken = [...this.#all.keys()].map((key) => this.#pixels(key));
    // Each click tries other places, since the last point may not have arrived yet.
    const places = Array.from({ length: 5 }, () => scattered(this.#tried++)).map(([a, b]) => [width * (0.15 + 0.7 * a), height * (0.25 + 0.55 * b)]);
    /** @param {number[]} place */
    const room = ([a, b]) => Math.min(...taken.map(([c, d]) => Math.hypot(a - c, b - d)));
    const [across, down] = places.reduce((best, place) => (room(place) > room(best) ? place : best));
    this.#adding = true;
    this.#tell({ handle: this.#pointsName, x: x.value(across), y: y.value(down) });
  }

  #removeChosen() {
    const [dots, point] = [this.#points(), this.#all.get(this.#chosen)?.handle.point];
    if (point === undefined) return;
    this.#tell({ handle: this.#pointsName, point });
    this.#choose(dots[dots.indexOf(this.#chosen) + 1] ?? dots.at(-2) ?? "");
  }

  /** @param {Gesture} detail */
  #tell(detail) {
    this.node.dispatchEvent(new CustomEvent("rid-gesture", { detail, bubbles: true }));
  }
}

/**
 * The gestures that the settings do not hold yet, with one more. A move replaces the move before it.
 * @type {(earlier: Gesture[], gesture: Gesture) => Gesture[]}
 */
export function withGesture(earlier, gesture) {
  const last = earlier.at(-1);
  const adds = gesture.handle === "edits" && gesture.point === undefined;
  const same = last?.handle === gesture.handle && last.point === gesture.point && !adds;
  return [...earlier.slice(0, same ? -1 : undefined), gesture];
}
