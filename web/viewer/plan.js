// A scene, as `src/drawing/page/scene.rs` writes and explains it, and what follows from it.

import { clamped, roughly } from "./dom.js";

/**
 * @typedef {[number, number]} Point
 *
 * @typedef {object} Grid
 * @property {number} unit
 * @property {Point} size
 * @property {Point} origin
 * @property {Point} step
 * @property {boolean} isOnEarth
 *
 * @typedef {object} Words
 * @property {string} headline
 * @property {string} question
 * @property {string} standing
 * @property {string} leftOut
 * @property {boolean} isValid
 * @property {boolean} isProved
 *
 * @typedef {object} Comparison
 * @property {string} summary
 * @property {string} headline
 * @property {string} question
 * @property {string | null} fault
 * @property {number[]} added
 * @property {number[]} dropped
 * @property {string[]} gone
 * @property {number[]} lost
 * @property {number[]} gained
 *
 * @typedef {object} Service
 * @property {number[]} clients
 * @property {number[]} heads
 * @property {number[]} served
 * @property {(number | null)[]} values
 * @property {string} measure
 * @property {string} unit
 * @property {boolean} isHigherBetter
 *
 * @typedef {object} Scene
 * @property {Words | null} words
 * @property {Comparison | null} comparison
 * @property {string[]} remarks
 * @property {Grid} grid
 * @property {boolean} hasPositions
 * @property {{streets: number[], terrain: {image: string, corners: [Point, Point]} | null, remark: string | null}} ground
 * @property {string[]} labels
 * @property {number[]} x
 * @property {number[]} y
 * @property {number[]} flags
 * @property {(number | null)[]} costs
 * @property {(number | null)[]} demands
 * @property {(number | null)[]} capacities
 * @property {number[]} ranges
 * @property {number[]} sites
 * @property {string[]} colours
 * @property {number[][][]} areas
 * @property {Service} service
 * @property {number[]} edges
 * @property {boolean} showsEdges
 * @property {number[]} bridges
 * @property {number[]} backhaul
 * @property {number[]} spareLinks
 * @property {[number, number][] | null} weak
 * @property {boolean} showsWeak
 *
 * @typedef {object} Site
 * @property {number} vertex
 * @property {number[]} rows Those of the service.
 * @property {number} load
 * @property {number} farthest A row of the service, or -1.
 */

export const FLAG = {
  client: 1,
  candidate: 2,
  chosen: 4,
  leftOut: 8,
  unreachable: 16,
  required: 32,
  forbidden: 64,
  root: 128,
  added: 256,
  dropped: 512,
};

export const NO_CLUSTER = "#5b6675";

export class Plan {
  /** @param {Scene} scene */
  constructor(scene) {
    this.scene = scene;
    this.count = scene.labels.length;
    /** @type {Map<number, Site>} */
    this.sites = new Map(scene.sites.map((vertex) => [vertex, { vertex, rows: [], load: 0, farthest: -1 }]));
    this.palette = [NO_CLUSTER, ...new Set(scene.colours)];
    /** For each vertex, the place of its cluster's colour in the palette. */
    this.shades = new Uint8Array(this.count);
    scene.sites.forEach((site, at) => {
      this.shades[site] = this.palette.indexOf(scene.colours[at]);
    });
    const { clients, heads, values, isHigherBetter } = scene.service;
    const badness = (/** @type {number} */ row) => (values[row] ?? 0) * (isHigherBetter ? -1 : 1);
    heads.forEach((head, row) => {
      const site = /** @type {Site} */ (this.sites.get(head));
      site.rows.push(row);
      site.load += this.served(row);
      if (values[row] != null && (site.farthest < 0 || badness(row) > badness(site.farthest))) site.farthest = row;
      this.shades[clients[row]] ||= this.shades[head];
    });
    this.leftOut = this.those(FLAG.leftOut);
    this.weak = new Map(scene.weak ?? []);
    /** Whether some vertices are only clients, or only candidates. */
    this.hasSides = scene.flags.some((flags) => !(flags & FLAG.client && flags & FLAG.candidate));
    /** The vertices that bear each mark. */
    this.marks = {
      required: this.those(FLAG.required),
      forbidden: this.those(FLAG.forbidden),
      root: this.those(FLAG.root),
      added: scene.comparison?.added ?? this.those(FLAG.added),
      dropped: scene.comparison?.dropped ?? this.those(FLAG.dropped),
      lost: scene.comparison?.lost ?? [],
      gained: scene.comparison?.gained ?? [],
      weak: [...this.weak.keys()],
    };
  }

  /**
   * @param {number} vertex
   * @param {number} flag
   */
  has(vertex, flag) {
    return (this.scene.flags[vertex] & flag) !== 0;
  }

  /** @param {number} flag */
  those(flag) {
    const found = [];
    for (let vertex = 0; vertex < this.count; vertex++) if (this.has(vertex, flag)) found.push(vertex);
    return found;
  }

  /** @param {string[]} labels */
  named(labels) {
    const wanted = new Set(labels);
    return wanted.size === 0 ? [] : this.scene.labels.flatMap((label, vertex) => (wanted.has(label) ? [vertex] : []));
  }

  /** @param {number} row */
  served(row) {
    const { service, demands } = this.scene;
    return service.served[row] ?? demands[service.clients[row]] ?? 1;
  }

  /**
   * The length or other measure of a row's link, in words.
   * @param {number} row
   */
  measured(row) {
    const { values, unit } = this.scene.service;
    const value = values[row];
    return value == null ? "" : `${roughly(value)} ${unit}`.trim();
  }

  /** @param {number} client */
  rowsOf(client) {
    const { clients } = this.scene.service;
    const rows = [];
    for (let row = clients.indexOf(client); clients[row] === client; row++) rows.push(row);
    return rows;
  }

  /** @param {number} vertex */
  range(vertex) {
    const { ranges } = this.scene;
    return this.has(vertex, FLAG.candidate) ? (ranges[ranges.length > 1 ? vertex : 0] ?? 0) : 0;
  }

  /**
   * In degrees, or in the coordinates of the input.
   * @param {Point} point
   * @returns {Point}
   */
  placeOf([x, y]) {
    const { origin, step } = this.scene.grid;
    return [origin[0] + x * step[0], origin[1] + y * step[1]];
  }

  /**
   * @param {Point} place
   * @returns {Point}
   */
  pointOf([x, y]) {
    const { origin, step } = this.scene.grid;
    return [(x - origin[0]) / step[0], (y - origin[1]) / step[1]];
  }

  /**
   * The same place as text, with no more digits than the grid has.
   * @param {Point} point
   */
  coordinates(point) {
    const { step, isOnEarth } = this.scene.grid;
    const [x, y] = this.placeOf(point);
    const digits = isOnEarth ? 6 : clamped(-Math.round(Math.log10(step[0])), 0, 100);
    return [isOnEarth ? x - 360 * Math.round(x / 360) : x, y].map((own) => String(Number(own.toFixed(digits))));
  }
}

/**
 * The other end of each link that has this one.
 * @param {number[]} links
 * @param {number} vertex
 */
export function linkedTo(links, vertex) {
  const others = [];
  for (let at = links.indexOf(vertex); at >= 0; at = links.indexOf(vertex, at + 1)) others.push(links[at ^ 1]);
  return others;
}
