// Paints one view of a plan. Signs shrink as they crowd, and a great crowd becomes single pixels with no links.

import { clamped, html, penOf } from "./dom.js";
import { Names } from "./names.js";
import { FLAG, linkedTo } from "./plan.js";
import { ALARM, inStyle, LINES, SIGNS } from "./symbols.js";

/** @import { Plan } from "./plan.js" */
/** @import { Line, Sign } from "./symbols.js" */
/** @import { View } from "./view.js" */

/** @typedef {Record<"spokes" | "ranges" | "edges" | "weak" | "names" | "candidates" | "tiles", boolean>} Layers */

/** With more vertices in view, each is a few pixels. With more links of one kind, none is drawn. */
const MOST_SIGNS = 12_000;
const MOST_LINES = 20_000;
const MOST_RANGES = 300;
const MOST_MARKED = 300;
/** Names are written while no more are in view: of sites, of those left out, and of all vertices. */
const MOST_NAMED_SITES = 60;
const MOST_NAMED_GAPS = 20;
const MOST_ALL_NAMED = 100;
/** With no more sites in view, a name may stand apart from its site. */
const MOST_STRAY_NAMES = 25;
/** The width and the height of the buttons at the top left. */
const TOOLS = [400, 44];
/** To look at so many vertices and their links takes as long as to paint one shape. */
const VERTICES_PER_SHAPE = 50;
/** Crowding is judged in squares of so many pixels. */
const CROWD_CELL = 24;
const RIM = 20;

/** @param {string} colour */
function pixelOf(colour) {
  const bytes = Uint8Array.of(...[1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16)), 255);
  return new Uint32Array(bytes.buffer)[0];
}

export class Painter {
  /** The shapes so far, which tell what a frame costs. */
  shapes = 0;

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Plan} plan
   * @param {View} view
   * @param {Layers} layers
   */
  constructor(pen, plan, view, layers) {
    this.pen = pen;
    this.plan = plan;
    this.view = view;
    this.layers = layers;
    this.left = new Float32Array(plan.count);
    this.top = new Float32Array(plan.count);
    /** @type {Record<"site" | "leftOut" | "client" | "candidate", number[]>} The vertices in view, by their sign. */
    this.seen = { site: [], leftOut: [], client: [], candidate: [] };
    const { x, y, flags } = plan.scene;
    this.shapes += plan.count / VERTICES_PER_SHAPE;
    for (let vertex = 0; vertex < plan.count; vertex++) {
      this.left[vertex] = view.left(x[vertex]);
      this.top[vertex] = view.top(y[vertex]);
      if (!this.#isInView(vertex)) continue;
      const own = flags[vertex];
      if (own & FLAG.chosen) this.seen.site.push(vertex);
      else if (own & FLAG.leftOut) this.seen.leftOut.push(vertex);
      else if (own & FLAG.client) this.seen.client.push(vertex);
      else if (layers.candidates) this.seen.candidate.push(vertex);
    }
    const lists = Object.values(this.seen);
    const count = lists.reduce((sum, list) => sum + list.length, 0);
    const built = [this.seen.site, this.seen.client, this.seen.leftOut];
    this.isCrowded = count > MOST_SIGNS;
    this.dot = clamped(Math.sqrt(this.#room(lists) / count) / 5.5, 1.1, 4) || 4;
    this.block = clamped(Math.sqrt(this.#room(built) / this.seen.site.length) / 8, this.dot * 1.6, 6.5) || 6.5;
  }

  /** @param {number} vertex */
  #isInView(vertex) {
    const [x, y] = [this.left[vertex], this.top[vertex]];
    return x > -RIM && y > -RIM && x < this.view.size[0] + RIM && y < this.view.size[1] + RIM;
  }

  /**
   * The square pixels over which the vertices spread.
   * @param {number[][]} lists
   */
  #room(lists) {
    const [columns, rows] = this.view.size.map((side) => Math.ceil((side + 2 * RIM) / CROWD_CELL));
    const isTaken = new Uint8Array(columns * rows);
    const cell = (/** @type {number} */ at) => Math.floor((at + RIM) / CROWD_CELL);
    for (const list of lists) for (const own of list) isTaken[cell(this.top[own]) * columns + cell(this.left[own])] = 1;
    return isTaken.reduce((sum, own) => sum + own, 0) * CROWD_CELL ** 2;
  }

  /** @param {number} vertex */
  #sizeOf(vertex) {
    return this.plan.has(vertex, FLAG.chosen) ? this.block : this.dot;
  }

  /**
   * @template T
   * @param {Omit<Sign, "trace">} style
   * @param {T[]} items
   * @param {(item: T) => number} shade
   * @param {(item: T) => void} trace
   */
  #byCluster(style, items, shade, trace) {
    const { palette } = this.plan;
    const groups = palette.map(() => /** @type {T[]} */ ([]));
    for (const item of items) groups[shade(item)].push(item);
    groups.forEach((group, at) => {
      inStyle(this.pen, style, palette[at], group.length, (own) => trace(group[own]));
    });
    this.shapes += items.length;
  }

  /**
   * @param {Sign} sign
   * @param {number[]} vertices
   */
  #signs(sign, vertices) {
    const shown = vertices.filter((vertex) => this.#isInView(vertex)).slice(0, MOST_SIGNS);
    const width = Math.min(sign.width ?? 1, this.block / 2.2);
    const trace = (/** @type {number} */ own) => sign.trace(this.pen, this.left[own], this.top[own], this.#sizeOf(own));
    this.#byCluster({ ...sign, width }, shown, (vertex) => this.plan.shades[vertex], trace);
  }

  /**
   * @param {number} x0
   * @param {number} y0
   * @param {number} x1
   * @param {number} y1
   */
  #crosses(x0, y0, x1, y1) {
    const [width, height] = this.view.size;
    return (x0 > 0 || x1 > 0) && (y0 > 0 || y1 > 0) && (x0 < width || x1 < width) && (y0 < height || y1 < height);
  }

  /**
   * @param {Line} line
   * @param {number} count
   * @param {(link: number) => number} from
   * @param {(link: number) => number} to It has the colour.
   */
  #lines(line, count, from, to) {
    const { left, top, pen } = this;
    const shown = [];
    for (let link = 0; link < count; link++) {
      const [a, b] = [from(link), to(link)];
      if (this.#crosses(left[a], top[a], left[b], top[b]) && shown.push(link) > MOST_LINES) return;
    }
    const width = line.width * clamped(this.dot / 3, 0.55, 1);
    const trace = (/** @type {number} */ link) => {
      pen.moveTo(left[from(link)], top[from(link)]);
      pen.lineTo(left[to(link)], top[to(link)]);
    };
    this.#byCluster({ ...line, width }, shown, (link) => this.plan.shades[to(link)], trace);
  }

  /**
   * @param {Line} line
   * @param {number[]} ends
   */
  #links(line, ends) {
    const end = (/** @type {number} */ side) => (/** @type {number} */ link) => ends[2 * link + side];
    this.#lines(line, ends.length / 2, end(0), end(1));
  }

  /** @param {HTMLImageElement} shading */
  ground(shading) {
    const { pen, view } = this;
    const { streets, terrain } = this.plan.scene.ground;
    if (terrain && shading.complete && shading.naturalWidth) {
      const [[x0, y0], [x1, y1]] = terrain.corners.map(([x, y]) => [view.left(x), view.top(y)]);
      pen.drawImage(shading, x0, y0, x1 - x0, y1 - y0);
    }
    const ends = streets.map((own, at) => (at % 2 ? view.top(own) : view.left(own)));
    const shown = /** @type {number[]} */ ([]);
    for (let at = 0; at < ends.length; at += 4) {
      if (this.#crosses(ends[at], ends[at + 1], ends[at + 2], ends[at + 3])) shown.push(at);
    }
    const width = clamped(100 / Math.sqrt(shown.length), 1, 3.5);
    inStyle(pen, { ...LINES.street, width }, "", shown.length, (segment) => {
      pen.moveTo(ends[shown[segment]], ends[shown[segment] + 1]);
      pen.lineTo(ends[shown[segment] + 2], ends[shown[segment] + 3]);
    });
    this.shapes += shown.length;
  }

  /**
   * The range or the area of each of these.
   * @param {number[]} vertices
   * @param {number} opacity
   */
  #reaches(vertices, opacity) {
    const { pen, plan, view } = this;
    pen.save();
    for (const vertex of vertices) {
      pen.beginPath();
      pen.arc(this.left[vertex], this.top[vertex], Math.max(plan.range(vertex) * view.scale, 0), 0, 2 * Math.PI);
      for (const ring of plan.scene.areas[plan.scene.sites.indexOf(vertex)] ?? []) {
        for (let at = 0; at < ring.length; at += 2) {
          pen[at ? "lineTo" : "moveTo"](view.left(ring[at]), view.top(ring[at + 1]));
        }
      }
      pen.fillStyle = pen.strokeStyle = plan.palette[plan.shades[vertex]];
      pen.globalAlpha = opacity;
      pen.fill("evenodd");
      pen.globalAlpha = 6 * opacity;
      pen.stroke();
    }
    pen.restore();
    this.shapes += 40 * vertices.length;
  }

  #pixels() {
    const [width, height] = this.view.size.map(Math.ceil);
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    const palette = this.plan.palette.map(pixelOf);
    const side = this.seen.client.length > 4 * MOST_SIGNS ? 1 : 2;
    const spot = (/** @type {number[]} */ vertices, /** @type {number} */ size, /** @type {string} */ colour = "") => {
      const own = colour && pixelOf(colour);
      for (const vertex of vertices) {
        const [x, y] = [Math.round(this.left[vertex] - size / 2), Math.round(this.top[vertex] - size / 2)];
        if (x < 0 || y < 0 || x + size > width || y + size > height) continue;
        for (let row = y; row < y + size; row++) {
          pixels.fill(own || palette[this.plan.shades[vertex]], row * width + x, row * width + x + size);
        }
      }
    };
    spot(this.seen.candidate, side, "#c9ced6");
    spot(this.seen.client, side, this.seen.site.length > MOST_MARKED ? "#9cc4e8" : "");
    spot(this.seen.site, this.seen.site.length > MOST_SIGNS ? 1 : side + 1, SIGNS.site.stroke);
    spot(this.seen.leftOut, 3, ALARM);
    const layer = html("canvas", { width, height });
    penOf(layer).putImageData(image, 0, 0);
    this.pen.drawImage(layer, 0, 0);
    this.shapes += MOST_SIGNS;
  }

  /** @param {number[]} atFault */
  plot(atFault) {
    const { plan, layers, seen } = this;
    const { service, edges, bridges, spareLinks, backhaul, sites } = plan.scene;
    if (layers.ranges) this.#reaches([sites, seen.site].find((own) => own.length <= MOST_RANGES) ?? [], 0.05);
    if (this.isCrowded) {
      this.#links(LINES.backhaul, backhaul);
      this.#pixels();
    } else {
      if (layers.edges) this.#links(LINES.edge, edges);
      if (layers.spokes) {
        const [client, head] = [service.clients, service.heads].map((own) => (/** @type {number} */ row) => own[row]);
        this.#lines(LINES.spoke, service.heads.length, client, head);
        this.#links(LINES.bridge, bridges);
      }
      this.#links(LINES.spare, spareLinks);
      this.#links(LINES.backhaul, backhaul);
      this.#signs(SIGNS.candidate, seen.candidate);
      // Many crosses would drown the plan, so they then become thin, and lie beneath.
      const areMany = seen.leftOut.length > MOST_MARKED;
      this.#signs({ ...SIGNS.leftOut, width: Math.max(0.3 * this.dot, 0.7) }, areMany ? seen.leftOut : []);
      this.#signs(SIGNS.client, seen.client);
      this.#signs(SIGNS.leftOut, areMany ? [] : seen.leftOut);
      this.#signs(SIGNS.site, seen.site);
    }
    for (const [name, vertices] of Object.entries(plan.marks)) {
      const isShown = (name !== "weak" || layers.weak) && (!this.isCrowded || vertices.length <= MOST_MARKED);
      if (isShown) this.#signs(SIGNS[/** @type {keyof Plan["marks"]} */ (name)], vertices);
    }
    this.#signs(SIGNS.atFault, atFault);
  }

  /** @param {number} vertex */
  selection(vertex) {
    const { plan } = this;
    const { service, edges } = plan.scene;
    const served = plan.sites.get(vertex)?.rows.map((row) => service.clients[row]) ?? [];
    const used = [...served, ...plan.rowsOf(vertex).map((row) => service.heads[row])];
    const fan = (/** @type {number[]} */ others) => others.flatMap((other) => [vertex, other]);
    this.#reaches([vertex], 0.09);
    this.#links(LINES.possible, fan(linkedTo(edges, vertex)));
    this.#links(LINES.used, fan(used));
    this.#signs(SIGNS.linked, used);
    this.#signs(plan.has(vertex, FLAG.chosen) ? SIGNS.site : SIGNS.linked, [vertex]);
    this.#signs(SIGNS.selected, [vertex]);
  }

  /**
   * Gives the labels for which there was room.
   * @param {number | null} selected
   */
  names(selected) {
    const { plan, left, top, seen } = this;
    const names = new Names(this.pen, this.view.size);
    const write = (/** @type {number} */ vertex, /** @type {number} */ size, /** @type {object} */ style) =>
      names.write(plan.scene.labels[vertex], [left[vertex], top[vertex]], size, style);
    const lists = this.layers.names && !this.isCrowded ? Object.values(seen) : [];
    names.take([0, 0, ...TOOLS]);
    for (const vertex of lists.flat()) {
      const size = this.#sizeOf(vertex);
      names.take([left[vertex] - size, top[vertex] - size, 2 * size, 2 * size]);
    }
    if (selected !== null && this.#isInView(selected)) {
      write(selected, this.#sizeOf(selected) + 12, { isBold: true, isForced: true });
    }
    const isClose = lists.reduce((sum, list) => sum + list.length, 0) <= MOST_ALL_NAMED;
    const { added, dropped, lost, required, forbidden, root } = plan.marks;
    const marked = new Set(lists.length ? [added, dropped, lost, required, forbidden, root].flat() : []);
    const idle = lists.slice(2).flat();
    /** @type {[number[], number, object][]} */
    const groups = [
      [seen.site, MOST_NAMED_SITES, { isBold: true, mayStray: seen.site.length <= MOST_STRAY_NAMES }],
      [idle.filter((vertex) => marked.has(vertex)), MOST_NAMED_GAPS, {}],
      [seen.leftOut, MOST_NAMED_GAPS, { colour: ALARM }],
      [idle.filter((vertex) => !marked.has(vertex)), 0, { colour: "#4a5565" }],
    ];
    for (const [list, most, style] of lists.length ? groups : []) {
      for (const vertex of isClose || list.length <= most ? list : []) {
        if (vertex !== selected) write(vertex, this.#sizeOf(vertex) + (marked.has(vertex) ? 7 : 0), style);
      }
    }
    this.shapes += 3 * names.written.length;
    return names.written;
  }
}
