// A round of practice, one problem at a time. It outlasts a reload.
import { Forms, recordTry, show } from "../exercises/forms.js";
import * as responses from "../exercises/responses.js";
import { showHtml } from "../reading/article.js";
import { answerTo, Lane } from "../shell/channel.js";
import { element } from "../shell/dom.js";
import { askFrom, moveTo, partsOf } from "./asking.js";
import * as saved from "./saved.js";

/**
 * @typedef {object} Problem
 * @property {string} key
 * @property {number} draw
 * @property {string} why
 * @property {string} [draft]
 * @property {boolean} [helped]
 * @property {boolean} [tried]
 * @property {boolean} [clean] whether its first try was right, without help
 * @property {boolean} [solved]
 */
/** @typedef {{problems: Problem[], place: number}} State */

/** @type {Record<string, string>} */
const WHY = { missed: "You missed this last time", due: "Due for review", new: "New to you", extra: "Extra practice" };
/** @type {(kept: any) => boolean} */
const isSound = ({ problems, place }) => Boolean(problems[place]) && problems.every((/** @type {any} */ each) => typeof each.key === "string");
/** @type {(count: number, one: string, many: string) => string} */
const counted = (count, one, many) => `${count} ${count === 1 ? one : many}`;

export class Round {
  #part;
  #forms;
  /** @type {State | null} */
  #state = saved.recall("round", isSound);
  /** @type {WeakMap<HTMLFormElement, Problem>} a mark may arrive after the student has moved on */
  #problems = new WeakMap();

  /**
   * @param {HTMLElement} root
   * @param {AbortSignal} signal
   */
  constructor(root, signal) {
    this.#part = partsOf(root);
    this.#forms = new Forms(root, new Lane({ ask: "mark" }, signal), {
      keep: (form) => this.#note(form),
      marked: (form, answer) => this.#note(form, answer),
    });
    this.#part(".start").addEventListener("submit", (event) => {
      event.preventDefault();
      this.start({ kind: /** @type {HTMLSelectElement} */ (this.#part("[name=kind]")).value }, this.#part(".start .primary"));
    });
    this.#part("[data-round=next]").addEventListener("click", () => this.#advance(1));
    this.#part("[data-round=stop]").addEventListener("click", () => this.#advance(Infinity));
    this.#show();
  }

  /**
   * @param {Question} only the goal or the kind to which the round keeps
   * @param {Element} control
   * @param {() => void} [reveal] brings the round into view
   */
  async start(only, control, reveal) {
    const answer = await askFrom({ ask: "round", ...saved.results(), ...only, draw: responses.randomDraw() }, control);
    if (!answer) return;
    saved.keep("round", (this.#state = { problems: answer.problems, place: 0 }));
    this.#part(".ending").replaceChildren();
    reveal?.();
    this.#show();
    moveTo(this.#part(".place"));
  }

  /** @param {Answer} standing */
  describe({ begun, waiting: { missed = 0, due = 0, new: fresh = 0 }, next }) {
    const day = next && new Date(next).toLocaleDateString("en-GB", { weekday: "long", day: "numeric", month: "long" });
    this.#part(".waiting-problems").textContent = !begun.length
      ? "You have not tried an exercise yet, so a mixed round comes from lesson 1. To practise another lesson, choose one of its goals under “Your goals”."
      : [
        `You have begun ${counted(begun.length, "lesson", "lessons")}.`,
        missed && `You missed ${counted(missed, "problem", "problems")} last time.`,
        due && `${counted(due, "problem is", "problems are")} due for review.`,
        fresh && `${counted(fresh, "problem is", "problems are")} new to you.`,
        !missed && !due && day && `The next review is due on ${day}.`,
      ].filter(Boolean).join(" ");
  }

  async #show() {
    const state = this.#state;
    [this.#part(".start").hidden, this.#part(".current").hidden] = [Boolean(state), !state];
    const place = this.#part(".problem");
    place.replaceChildren();
    if (!state) return;
    const [problem, number] = [state.problems[state.place], state.place + 1];
    const [lesson, exercise] = problem.key.split("/");
    this.#part(".place").replaceChildren(
      element("strong", {}, `Problem ${number} of ${state.problems.length}`), " ", element("span", { class: "tag" }, WHY[problem.why] ?? ""));
    this.#labelNext();
    place.append(element("p", { class: "rid waiting" }, "Preparing the problem…"));
    const answer = await answerTo({ ask: "exercise", lesson, exercise, draw: problem.draw, mode: "practice", number });
    if (this.#state?.problems[this.#state.place] !== problem) return;
    if (answer.problem) return show(place, answer);
    showHtml(place, answer.html);
    const form = await this.#forms.resume(/** @type {HTMLFormElement} */ (place.querySelector("form")), problem.draft);
    form.toggleAttribute("data-helped", Boolean(problem.helped));
    form.toggleAttribute("data-tried", Boolean(problem.tried));
    this.#problems.set(form, problem);
  }

  /** @type {(form: HTMLFormElement, answer?: Answer) => void} */
  #note = (form, answer) => {
    const problem = this.#problems.get(form);
    if (!problem) return;
    if (answer?.counts) problem.clean ??= answer.right && !problem.helped;
    problem.solved ||= answer?.right;
    // A calculation deals new numbers before its mark is noted here, and help with the old numbers must still count.
    problem.helped ||= "helped" in form.dataset;
    Object.assign(problem, { draft: responses.draft(form), tried: "tried" in form.dataset });
    saved.keep("round", this.#state);
    this.#labelNext();
  };

  #labelNext() {
    if (!this.#state) return;
    const { problems, place } = this.#state;
    const done = problems[place].clean !== undefined || problems[place].helped;
    const label = place + 1 === problems.length ? "Finish the round" : done ? "Next problem" : "Skip this problem";
    Object.assign(this.#part("[data-round=next]"), { textContent: label, className: problems[place].solved ? "primary" : "" });
  }

  /** @param {number} steps */
  #advance(steps) {
    const [state, form] = [this.#state, this.#part(".problem").querySelector("form")];
    if (!state) return;
    const problem = state.problems[state.place];
    // To read the answer and move on is to miss the problem.
    if (form && problem.helped && problem.clean === undefined && form.getAttribute("aria-busy") !== "true") {
      recordTry(form, 0);
      problem.clean = false;
    }
    state.place += steps;
    if (state.place >= state.problems.length) {
      this.#state = null;
      this.#part(".ending").replaceChildren(ending(state.problems));
    }
    saved.keep("round", this.#state);
    this.#show();
    moveTo(this.#part(this.#state ? ".place" : ".ending > *"));
  }
}

/** @param {Problem[]} problems */
function ending(problems) {
  const count = (/** @type {boolean | undefined} */ clean) => problems.filter((each) => each.clean === clean).length;
  return element("p", { class: "card", tabindex: -1 },
    element("strong", {}, `You solved ${count(true)} of ${problems.length} at the first try, without help.`),
    count(false) > 0 && ` ${counted(count(false), "problem", "problems")} will come back soon.`,
    count(undefined) > 0 && ` You skipped ${count(undefined)}.`);
}
