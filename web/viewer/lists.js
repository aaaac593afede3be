// The table of the sites, the list of who is left out, and the comparison with another plan.

import { farthestHeading, nameList } from "./details.js";
import { button, exactly, fill, html } from "./dom.js";
import { FLAG } from "./plan.js";

/** @import { Child } from "./dom.js" */
/** @import { Plan, Site } from "./plan.js" */

/** @typedef {{heading: string, key: (site: Site) => number, text: (site: Site) => string}} Column */

/** The table has so many rows at a time, and so many in print. */
const PAGE_ROWS = 200;
const PRINTED_ROWS = 2000;

/**
 * @param {Plan} plan
 * @returns {Column[]}
 */
function columnsOf(plan) {
  const { labels, costs, capacities, demands, service } = plan.scene;
  /** @type {(heading: string, key: (site: Site) => number) => Column} */
  const amount = (heading, key) => ({ heading, key, text: (site) => exactly(key(site)) });
  const farthest = {
    heading: farthestHeading(plan),
    key: (/** @type {Site} */ site) => service.values[site.farthest] ?? -Number.MAX_VALUE,
    text: (/** @type {Site} */ site) => plan.measured(site.farthest) || "–",
  };
  const columns = [
    { heading: "Site", key: () => 0, text: (/** @type {Site} */ site) => labels[site.vertex] },
    costs.length > 0 && amount("Cost", (site) => costs[site.vertex] ?? 0),
    demands.length > 0 && amount("Clients", (site) => site.rows.length),
    amount("Load", (site) => site.load),
    capacities.length > 0 && amount("Capacity", (site) => capacities[site.vertex] ?? 0),
    service.values.length > 0 && farthest,
  ];
  return columns.filter((column) => column !== false);
}

export class SiteTable {
  element = html("div", { class: "sites" });
  /** @type {Plan | null} */
  #plan = null;
  /** @type {Site[]} */
  #sorted = [];
  /** @type {number | null} */
  #selected = null;
  #order = { heading: "Site", isRising: true };
  #first = 0;
  #rows = PAGE_ROWS;

  /** @param {(vertex: number) => void} visit */
  constructor(visit) {
    this.visit = visit;
    for (const [event, rows] of Object.entries({ beforeprint: PRINTED_ROWS, afterprint: PAGE_ROWS })) {
      window.addEventListener(event, () => {
        this.#rows = rows;
        this.#turnTo(0);
      });
    }
  }

  /** @param {Plan} plan */
  show(plan) {
    this.#plan = plan;
    const { heading, isRising } = this.#order;
    const key = columnsOf(plan).find((column) => column.heading === heading)?.key ?? (() => 0);
    const [{ compare }, { labels }] = [new Intl.Collator("en", { numeric: true }), plan.scene];
    const order = (/** @type {Site} */ a, /** @type {Site} */ b) =>
      key(a) - key(b) || (heading === "Site" ? compare(labels[a.vertex], labels[b.vertex]) : 0);
    this.#sorted = [...plan.sites.values()].sort((a, b) => (isRising ? order(a, b) : order(b, a)));
    this.#turnTo(0);
  }

  /** @param {number | null} vertex */
  select(vertex) {
    const at = this.#sorted.findIndex((site) => site.vertex === vertex);
    this.#selected = vertex;
    this.#turnTo(at < 0 ? this.#first : at - (at % PAGE_ROWS));
    // Only its own panel may scroll, and not the page of a phone.
    const [row, panel] = [this.element.querySelector("tr[aria-current]"), this.element.parentElement];
    if (!row || !panel) return;
    const [own, frame] = [row.getBoundingClientRect(), panel.getBoundingClientRect()];
    if (own.top < frame.top + 48 || own.bottom > frame.bottom)
      panel.scrollTop += own.top - frame.top - frame.height / 2;
  }

  /** @param {Column} column */
  #heading({ heading }) {
    const isSorted = heading === this.#order.heading;
    const sort = () => {
      this.#order = { heading, isRising: isSorted ? !this.#order.isRising : heading === "Site" };
      if (this.#plan) this.show(this.#plan);
    };
    const direction = isSorted && (this.#order.isRising ? "ascending" : "descending");
    return html("th", { scope: "col", "aria-sort": direction }, button(heading, sort, { "data-key": heading }));
  }

  /** @param {number} first */
  #turnTo(first) {
    const [plan, count] = [this.#plan, this.#sorted.length];
    if (!plan) return;
    this.#first = first;
    const [columns, end] = [columnsOf(plan), Math.min(first + this.#rows, count)];
    const rows = this.#sorted.slice(first, end).map((site) => {
      const { vertex } = site;
      const name = html("button", { type: "button", class: "name", "data-key": `#${vertex}` }, columns[0].text(site));
      name.style.setProperty("--cluster", plan.palette[plan.shades[vertex]]);
      const cells = columns.slice(1).map((column) => html("td", {}, column.text(site)));
      const attributes = { "aria-current": vertex === this.#selected && "true", click: () => this.visit(vertex) };
      return html("tr", attributes, html("th", { scope: "row" }, name), ...cells);
    });
    const head = html("thead", {}, html("tr", {}, ...columns.map((column) => this.#heading(column))));
    const turn = (/** @type {string} */ label, /** @type {number} */ to) =>
      button(label, () => this.#turnTo(to), { disabled: to < 0 || to >= count, "data-key": label });
    const span = `${exactly(first + 1)} to ${exactly(end)} of ${exactly(count)}`;
    const pages = [turn("Previous", first - PAGE_ROWS), html("span", {}, span), turn("Next", first + PAGE_ROWS)];
    const load = plan.scene.demands.length ? "the demand of the others that" : "the number of others that";
    fill(this.element, [
      html("table", { "aria-label": "Chosen sites" }, head, html("tbody", {}, ...rows)),
      count > this.#rows && html("p", { class: "pages" }, ...pages),
      html("p", { class: "hint" }, `The load of a site is ${load} it serves.`),
    ]);
  }
}

/**
 * @param {Plan} plan
 * @param {(vertex: number) => void} visit
 * @returns {Child[]}
 */
export function leftOutOf(plan, visit) {
  const unreachable = plan.leftOut.filter((vertex) => plan.has(vertex, FLAG.unreachable));
  const missed = plan.leftOut.filter((vertex) => !plan.has(vertex, FLAG.unreachable));
  return [
    ...nameList(plan, "No plan can cover them fully", unreachable, visit),
    ...nameList(plan, "This plan does not cover them fully", missed, visit),
  ];
}

/**
 * @param {Plan} plan
 * @param {(vertex: number) => void} visit
 * @returns {Child[]}
 */
export function changesOf(plan, visit) {
  const [{ comparison, words }, { added, dropped, lost, gained }] = [plan.scene, plan.marks];
  const lists = Object.entries({ Added: added, Dropped: dropped, "Lost cover": lost, "Gained cover": gained });
  const own = lists.flatMap(([title, vertices]) => nameList(plan, title, vertices, visit));
  if (!comparison) return own;
  const { headline, question, fault, gone } = comparison;
  return [
    ...own,
    gone.length > 0 && html("h3", {}, `Dropped, and not on this map (${exactly(gone.length)})`),
    gone.length > 0 && html("p", {}, gone.join(", ")),
    html("h3", {}, "The other plan"),
    html("p", {}, `${headline}. ${question === words?.question ? "It answers the same question." : question}`),
    fault && html("p", { class: "alarm" }, fault),
  ];
}
