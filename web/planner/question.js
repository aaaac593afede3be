// Changes to a question, and the plain names of its common options. Whether a question is valid is for the server to say.

/** @import { Question } from "./server.js" */

/** They come first in the form, in this order. Each has a title and a hint. */
export const COMMON = {
  radius: ["Range of a site", "In metres, if the points are on Earth."],
  within: ["Reach along streets or links", "In metres along streets."],
  problem: ["What a plan must do", ""],
  cost: ["Column with the costs", ""],
  cover: ["Sites for each client", "2 gives each a backup."],
  budget: ["Budget", "A cost, or a number of sites. The plan then covers as much as it can."],
  capacity: ["Capacity of a site", "A number, or a column."],
  "skip-unreachable": ["Skip clients that no site can reach", ""],
  survive: ["Survive the failure of any one point", ""],
};

/** What a file can be for. All but the first are flags. */
export const USES = {
  graph: "Points to cover, or a network",
  candidates: "Candidate sites",
  sites: "Costs and roles",
  streets: "Streets",
  terrain: "Terrain",
  positions: "Positions of the network",
  backhaul: "Backhaul links",
  "add-candidates": "Further candidates",
  keep: "Earlier plan to repair",
};

/** These are no part of what is asked, and carry over to a new question. */
const RUN_SETTINGS = ["time-limit", "threads", "seed"];

/** @param {string} name */
export function titleOf(name) {
  const known = /** @type {Record<string, string[] | undefined>} */ (COMMON)[name]?.[0];
  return known ?? name[0].toUpperCase() + name.slice(1).replaceAll("-", " ");
}

/**
 * @param {Question} question
 * @param {string} name
 */
export function valuesOf({ graph, flags }, name) {
  if (name === "graph") return graph === null ? null : [graph];
  return Object.hasOwn(flags, name) ? flags[name] : null;
}

/**
 * @param {Question} question
 * @param {string} name
 * @param {string[] | null} values `null` leaves the option out.
 */
export function setOption(question, name, values) {
  if (name === "graph") question.graph = values?.[0] ?? null;
  else if (values) question.flags[name] = values;
  else delete question.flags[name];
}

/** @param {Question} question */
export function clearQuestion(question) {
  const flags = Object.fromEntries(Object.entries(question.flags).filter(([name]) => RUN_SETTINGS.includes(name)));
  Object.assign(question, { graph: null, flags, roles: [], additions: [] });
}

/**
 * @param {Question} question
 * @param {string} label
 * @param {string | null} role
 */
export function setRole(question, label, role) {
  question.roles = question.roles.filter(([own]) => own !== label);
  if (role) question.roles.push([label, role]);
}
