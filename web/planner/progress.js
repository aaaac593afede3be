// The line that says what the engine is doing, or how its last run ended.

import { button, clamped, exactly, html, refresh, svg } from "../viewer/dom.js";
import { missingReach, NEXT_STEP } from "./refusal.js";

/** @import { Form } from "./form.js" */
/** @import { Activity, Outcome, Server, Status } from "./server.js" */

const STAGES = {
  reading: "Reading the files…",
  "laying out": "Laying out the graph…",
  searching: "Searching…",
  charting: "Charting cover against budget…",
};
/** @type {Record<string, string | undefined>} */
const OBJECTIVES = { size: "Sites", cost: "Cost", covered: "Covered", reach: "Reach" };
/** @type {Record<string, string | undefined>} */
const ENDINGS = {
  optimal: "Proved",
  time_limit: "The time limit came",
  interrupted: "Stopped, with the best plan so far,",
  running: "Stopped, with the best plan so far,",
  target: "The target was met",
};
const WHAT_NEXT = "Choose a site on the map to require or forbid it, or change the question.";
const COURSE = { width: 120, height: 22 };

/** @param {number} seconds */
const inSeconds = (seconds) => `${Math.max(seconds, 0.01).toFixed(seconds < 1 ? 2 : seconds < 10 ? 1 : 0)} s`;

/**
 * The value and its bound as they close in on each other.
 * @param {Activity} activity
 */
function courseOf({ course, seconds }) {
  const [, value, bound] = course.at(-1) ?? [0, 0, 0];
  // The first figures are far out, and would flatten all that follows.
  const [middle, span] = [(value + bound) / 2, 2 * Math.abs(value - bound) || 1];
  const y = (/** @type {number} */ own) => COURSE.height * clamped(0.5 - (own - middle) / span, 0, 1);
  const lines = [1, 2].map((column) => {
    const steps = course.map((entry) => `H${(COURSE.width * entry[0]) / seconds}V${y(entry[column])}`);
    return svg("path", { d: `M0 ${y(course[0][column])}${steps.join("")}H${COURSE.width}` });
  });
  return svg("svg", { class: "course", ...COURSE, "aria-hidden": "true" }, ...lines);
}

/** @param {Activity} activity */
function liveFigures(activity) {
  const { course, objective, seconds, limit } = activity;
  const last = course.at(-1);
  if (!last || !seconds) return [];
  const [, value, bound] = last;
  const gap = (100 * Math.abs(value - bound)) / (Math.max(value, bound) || 1);
  const figures = `${OBJECTIVES[objective]} ${exactly(value)}, bound ${exactly(bound)}, gap ${gap.toFixed(2)}%`;
  const time = `${inSeconds(seconds)}${limit === null ? "" : ` of ${exactly(limit)} s`}`;
  return [html("strong", {}, figures), courseOf(activity), html("span", { class: "time" }, time)];
}

/**
 * @param {Outcome} plan
 * @param {boolean} wasDeserted
 */
function endingOf({ ending, seconds }, wasDeserted) {
  const words = wasDeserted && ending === "interrupted" ? "Stopped, as no page was open," : ENDINGS[ending];
  return `${words ?? "The search ended"} ${ending === "optimal" ? "in" : "after"} ${inSeconds(seconds)}.`;
}

export class ProgressLine {
  #words = html("span", { role: "status" });
  #figures = html("span", { class: "figures" });
  #action = html("span");
  #warnings = html("div");
  #line = html("div", { class: "line" }, this.#words, this.#figures, this.#action);
  element = html("div", { class: "progress" }, this.#line, this.#warnings);

  /**
   * @param {Server} server
   * @param {Form} form
   * @param {() => void} showRefusal
   */
  constructor(server, form, showRefusal) {
    this.form = form;
    /** @type {Record<string, () => unknown>} */
    this.actions = {
      Stop: () => server.act("stop"),
      "See why": showRefusal,
      "Search on": () => server.edit(() => {}),
      "Find a plan": () => server.edit(() => {}),
    };
  }

  /**
   * @param {Status} status
   * @returns {[state: string, words: string, action: string | null]}
   */
  #state(status) {
    const { activity, plan, refusal, wasDeserted } = status;
    const last = plan ? " The last good plan is still shown." : "";
    if (activity) return ["running", STAGES[activity.stage], "Stop"];
    if (missingReach(status)) return ["next", `${NEXT_STEP}${last}`, null];
    if (refusal) return ["refused", `There is no plan for this question yet.${last}`, "See why"];
    if (!plan?.isCurrent) return ["refused", `This question has not been answered.${last}`, "Find a plan"];
    const ending = endingOf(plan, wasDeserted);
    return plan.ending === "optimal" ? ["done", `${ending} ${WHAT_NEXT}`, null] : ["open", ending, "Search on"];
  }

  /** @param {Status} status */
  show(status) {
    const [state, words, action] = this.#state(status);
    this.element.dataset.state = state;
    refresh(this.#words, words, () => [words]);
    refresh(this.#figures, status.activity, () => (status.activity ? liveFigures(status.activity) : []));
    refresh(this.#action, action, () => [action && button(action, this.actions[action], { "data-key": "action" })]);
    const warnings = [status.reading, status.plan].flatMap((own) => own?.warnings ?? []);
    const paragraph = (/** @type {string} */ text) =>
      html("p", { class: "warning" }, "Warning: ", ...this.form.linked(text));
    refresh(this.#warnings, warnings, () => warnings.map(paragraph));
  }
}
