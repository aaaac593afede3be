// The figures and the links of the vertex that is chosen on the map.

import { button, counted, exactly, html } from "./dom.js";
import { FLAG, linkedTo } from "./plan.js";

/** @import { Child } from "./dom.js" */
/** @import { Plan } from "./plan.js" */

/** A list of names grows by so many at a time. */
const NAMES_AT_ONCE = 24;

/**
 * @param {Plan} plan
 * @param {number} vertex
 */
export function kindOf(plan, vertex) {
  const has = (/** @type {number} */ flag) => plan.has(vertex, flag);
  if (has(FLAG.chosen)) return "Chosen site";
  if (has(FLAG.unreachable)) return "Client that cannot get all its cover";
  if (has(FLAG.leftOut)) return "Client that is left out";
  if (has(FLAG.client)) return has(FLAG.candidate) && plan.hasSides ? "Client and candidate" : "Client";
  return has(FLAG.candidate) ? "Candidate" : "Neither client nor candidate";
}

/** @param {Plan} plan */
export function farthestHeading({ scene: { service } }) {
  return service.measure === "distance" ? "Farthest client" : `Worst ${service.measure || "link"}`;
}

/**
 * A heading, and a button for each vertex.
 * @param {Plan} plan
 * @param {string} title
 * @param {number[]} vertices
 * @param {(vertex: number) => void} visit
 * @param {(at: number) => string} remark
 * @returns {Child[]}
 */
export function nameList(plan, title, vertices, visit, remark = () => "") {
  if (vertices.length === 0) return [];
  const list = html("ul", { class: "names", "aria-label": title });
  const extend = (/** @type {number} */ from, /** @type {number} */ to) => {
    const items = vertices.slice(from, to).map((vertex, at) => {
      const name = button(plan.scene.labels[vertex], () => visit(vertex), { class: "name" });
      return html("li", {}, name, remark(from + at) && html("small", {}, remark(from + at)));
    });
    list.append(...items);
    if (to >= vertices.length) return items;
    const showMore = () => {
      more.remove();
      extend(to, to + 10 * NAMES_AT_ONCE)[0]
        .querySelector("button")
        ?.focus();
    };
    const more = html("li", {}, button(`and ${exactly(vertices.length - to)} more`, showMore, { class: "link" }));
    list.append(more);
    return items;
  };
  extend(0, NAMES_AT_ONCE);
  return [html("h3", {}, `${title} (${exactly(vertices.length)})`), list];
}

/**
 * @param {Plan} plan
 * @param {number} vertex
 */
function figuresOf(plan, vertex) {
  const { costs, demands, capacities, service, labels, x, y, hasPositions, grid } = plan.scene;
  const [site, harmed] = [plan.sites.get(vertex), plan.weak.get(vertex)];
  const amount = (/** @type {number | null | undefined} */ own) => own != null && exactly(own);
  const [east, north] = plan.coordinates([x[vertex], y[vertex]]);
  const farthest = site && site.farthest >= 0 ? site.farthest : null;
  return [
    ["Cost", amount(costs[vertex])],
    ["Demand", plan.has(vertex, FLAG.client) && amount(demands[vertex])],
    ["Load", amount(site?.load)],
    ["Capacity", amount(capacities[vertex])],
    [farthestHeading(plan), farthest !== null && `${labels[service.clients[farthest]]}, ${plan.measured(farthest)}`],
    [
      "If it fails",
      harmed !== undefined && (harmed ? `Cover is lost by at least ${counted(harmed, "client")}` : "The plan breaks"),
    ],
    grid.isOnEarth ? ["Lat, lon", `${north}, ${east}`] : ["Position", hasPositions && `${east}, ${north}`],
  ];
}

/**
 * @param {Plan} plan
 * @param {number} vertex
 * @param {{visit: (vertex: number) => void, close: () => void, actions: Child[]}} controls
 * @returns {Child[]}
 */
export function detailsOf(plan, vertex, { visit, close, actions }) {
  const { labels, service, backhaul, spareLinks, bridges, edges } = plan.scene;
  const marks = Object.entries(plan.marks).filter(([name, all]) => name !== "weak" && all.includes(vertex));
  const remarks = marks.map(([name]) => (name === "lost" || name === "gained" ? `${name} cover` : name));
  const facts = figuresOf(plan, vertex).filter(([, value]) => value);
  const [served, heads] = [plan.sites.get(vertex)?.rows ?? [], plan.rowsOf(vertex)];
  const ends = (/** @type {string} */ title, /** @type {number[]} */ rows, /** @type {number[]} */ column) => {
    const vertices = rows.map((row) => column[row]);
    return nameList(plan, title, vertices, visit, (at) => plan.measured(rows[at]));
  };
  const used = new Set([...served.map((row) => service.clients[row]), ...heads.map((row) => service.heads[row])]);
  const others = linkedTo(edges, vertex).filter((other) => !used.has(other));
  return [
    html("header", {}, html("h2", {}, labels[vertex]), button("×", close, { "aria-label": "Close", class: "close" })),
    html("p", { class: "kind" }, [kindOf(plan, vertex), ...remarks].join(", ")),
    ...actions,
    html("dl", {}, ...facts.flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)])),
    ...ends("Serves", served, service.clients),
    ...ends("Served by", heads, service.heads),
    ...nameList(plan, "Backhaul to", linkedTo(backhaul, vertex), visit),
    ...nameList(plan, "Spare backhaul to", linkedTo(spareLinks, vertex), visit),
    ...nameList(plan, "Joins clusters with", linkedTo(bridges, vertex), visit),
    ...nameList(plan, used.size ? "Other possible links" : "Possible links", others, visit),
  ];
}
