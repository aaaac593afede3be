// The chart of cover against budget. A point on it opens its plan.

import { button, counted, exactly, html, refresh, roundStep, svg } from "../viewer/dom.js";
import { setOption, valuesOf } from "./question.js";

/** @import { Curve, CurvePoint, Server, Status } from "./server.js" */

const CHART = { width: 320, height: 240, left: 42, right: 304, top: 12, bottom: 202 };
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/**
 * Rounded down, so that 100% means all.
 * @param {CurvePoint} point
 */
const shareOf = ({ covered, demand }) => `${covered === demand ? 100 : Math.floor((1000 * covered) / demand) / 10}%`;

/** @param {CurvePoint} point */
function pointCaption(point) {
  const proof = point.covered === point.bound ? "" : `, not proved: at most ${exactly(point.bound)}`;
  const cover = `${exactly(point.covered)} of ${exactly(point.demand)}`;
  return `Budget ${point.budget}: ${shareOf(point)}, or ${cover}, with ${counted(point.sites, "site")}${proof}`;
}

/**
 * @param {Curve} curve
 * @param {string | undefined} current
 * @param {(budget: string) => unknown} open
 */
function chartOf({ budgets, points }, current, open) {
  const { width, height, left, right, top, bottom } = CHART;
  const most = budgets.at(-1) || 1;
  const x = (/** @type {number | string} */ budget) => left + ((right - left) * Number(budget)) / most;
  const y = (/** @type {number} */ share) => bottom - (bottom - top) * share;
  const at = (/** @type {CurvePoint} */ point, amount = point.covered) => y(point.demand ? amount / point.demand : 1);
  const rules = [0, 0.25, 0.5, 0.75, 1].flatMap((share) => [
    svg("line", { class: "rule", x1: left, x2: right, y1: y(share), y2: y(share) }),
    svg("text", { x: left - 6, y: y(share) + 4, "text-anchor": "end" }, `${100 * share}%`),
  ]);
  const step = roundStep(most / 3);
  const ticks = Array.from({ length: Math.floor(most / step) + 1 }, (_, count) =>
    svg("text", { x: x(count * step), y: bottom + 16, "text-anchor": "middle" }, COMPACT.format(count * step)),
  );
  const dots = points.map((point) => {
    const [cx, cy, click] = [x(point.budget), at(point), () => open(point.budget)];
    const keydown = (/** @type {KeyboardEvent} */ event) => ["Enter", " "].includes(event.key) && click();
    const state = { "aria-pressed": String(point.budget === current), "aria-label": pointCaption(point) };
    return svg(
      "g",
      { role: "button", tabindex: 0, "data-key": point.budget, click, keydown, ...state },
      svg("title", {}, pointCaption(point)),
      svg("line", { class: "doubt", x1: cx, x2: cx, y1: cy, y2: at(point, point.bound) }),
      svg("circle", { class: "target", cx, cy, r: 10 }),
      svg("circle", { class: point.covered === point.bound ? "dot" : "dot unproved", cx, cy, r: 4.5 }),
    );
  });
  return svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": "Cover against budget" },
    ...rules,
    ...ticks,
    svg("text", { x: (left + right) / 2, y: height - 4, "text-anchor": "middle" }, "Budget"),
    svg("polyline", { points: points.map((point) => `${x(point.budget)},${at(point)}`).join(" ") }),
    ...dots,
  );
}

export class CurvePanel {
  element = html("div");

  /** @param {Server} server */
  constructor(server) {
    this.server = server;
  }

  /** @param {Status} status */
  show({ curve, question, activity }) {
    const [current, isCharting] = [valuesOf(question, "budget")?.[0], activity?.stage === "charting"];
    refresh(this.element, [curve, current, isCharting], () => {
      const isWhole = curve && !curve.refusal && curve.points.at(-1)?.budget === String(curve.budgets.at(-1));
      const attributes = { class: "primary", disabled: isCharting, "data-key": "chart" };
      const start = html(
        "p",
        {},
        button("Chart cover against budget", () => this.server.act("chart"), attributes),
      );
      if (!curve)
        return [html("p", {}, "See how much each budget can cover, and open the plan for any of them."), start];
      const open = (/** @type {string} */ budget) =>
        this.server.edit((asked) => {
          for (const name of curve.replaces) setOption(asked, name, null);
          setOption(asked, "budget", [budget]);
        });
      const opened = curve.points.find((point) => point.budget === current);
      const hasDoubt = curve.points.some((point) => point.covered !== point.bound);
      const doubt = hasDoubt ? " A hollow point is not proved, and its line ends at the bound." : " All are proved.";
      const chart = curve.points.length > 0 && [
        html("h3", {}, "The share of the demand that is covered"),
        chartOf(curve, current, open),
        html("p", {}, opened ? `${pointCaption(opened)}.` : `Choose a point to open its plan.${doubt}`),
        html("p", { class: "hint" }, `The last point answers: ${curve.question}.`),
      ];
      const refusal = curve.refusal && html("p", { class: "refusal", role: "alert" }, `No chart: ${curve.refusal}`);
      return [...(chart || []), refusal, !isWhole && start];
    });
  }
}
