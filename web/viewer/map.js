// The map: its canvas, its scale, and the pointer and the keys that move it.

import { button, exactly, html, penOf, roundStep } from "./dom.js";
import { shortened } from "./names.js";
import { Painter } from "./paint.js";
import { FLAG } from "./plan.js";
import { Tiles } from "./tiles.js";
import { View } from "./view.js";

/** @import { Layers } from "./paint.js" */
/** @import { Plan, Point } from "./plan.js" */

/** A frame with more shapes is not painted again while the map moves, but only shifted. */
const MOST_LIVE_SHAPES = 2500;
const REST_MILLISECONDS = 120;
/** In pixels: how near a click must be, how far a press must move to be a drag, and how far a key pans. */
const PICKING_RADIUS = 14;
const DRAG_DISTANCE = 4;
const KEY_STRIDE = 60;
const SCALE_PIXELS = 110;

const MAP_HELP =
  "Map of the plan. The arrow keys pan, plus and minus zoom, 0 shows all, and Enter chooses what is nearest the middle.";

export class PlanMap {
  /** @type {Plan | null} */
  plan = null;
  view = new View([0, 0], 1, [1, 1]);
  /** @type {Layers} */
  layers = { spokes: true, ranges: false, edges: false, weak: false, names: true, candidates: true, tiles: false };
  /** @type {number | null} */
  selected = null;
  /** @type {number[]} */
  atFault = [];
  /** @type {((point: Point) => void) | null} While it is set, a click gives a place and not a vertex. */
  placing = null;

  canvas = html("canvas", { tabindex: 0, role: "application", "aria-label": MAP_HELP });
  #scale = html("div", { class: "scale" });
  #credit = html("div", { class: "credit", hidden: true });
  #crowd = html("div", { class: "crowd", hidden: true }, "Zoom in to see the links.");
  #tip = html("div", { class: "tip", hidden: true });
  #shading = new Image();
  #tiles = new Tiles(() => this.repaint());
  /** @type {{canvas: HTMLCanvasElement, view: View} | null} The last frame, if it was a costly one. */
  #still = null;
  /** @type {Map<number, Point>} */
  #pointers = new Map();
  /** @type {Point | null} Where a press began, while it may still be a click. */
  #press = null;
  #isFitted = true;
  #isMoving = false;
  #frame = 0;
  #rest = 0;

  /** @param {(vertex: number | null) => void} choose */
  constructor(choose) {
    this.choose = choose;
    const zoom = html(
      "div",
      { class: "zoom" },
      button("+", () => this.#zoom(2), { "aria-label": "Zoom in" }),
      button("−", () => this.#zoom(0.5), { "aria-label": "Zoom out" }),
      button("All", () => this.fit(), { "aria-label": "Show all" }),
    );
    const cross = html("div", { class: "crosshair" });
    this.element = html("div", { class: "map" }, this.canvas, cross, zoom, this.#scale, this.#credit, this.#crowd);
    this.element.append(this.#tip);
    this.#shading.addEventListener("load", () => this.repaint());
    new ResizeObserver(() => this.#resize()).observe(this.element);
    this.#listen();
  }

  #listen() {
    const { canvas } = this;
    /** @type {(event: MouseEvent) => Point} */
    const pixel = (event) => [event.offsetX, event.offsetY];
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, pixel(event));
      this.#press = this.#pointers.size === 1 ? pixel(event) : null;
    });
    canvas.addEventListener("pointermove", (event) => this.#drag(event.pointerId, pixel(event)));
    canvas.addEventListener("pointerup", (event) => {
      if (this.#pointers.delete(event.pointerId) && this.#press) this.#click(pixel(event), PICKING_RADIUS);
    });
    canvas.addEventListener("pointercancel", (event) => this.#pointers.delete(event.pointerId));
    canvas.addEventListener("pointerleave", () => this.#point(null));
    canvas.addEventListener("dblclick", (event) => this.#zoom(2, pixel(event)));
    const turn = (/** @type {WheelEvent} */ event) => {
      event.preventDefault();
      this.#zoom(2 ** (-event.deltaY / (event.deltaMode ? 9 : 300)), pixel(event));
    };
    canvas.addEventListener("wheel", turn, { passive: false });
    canvas.addEventListener("keydown", (event) => this.#key(event));
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const pan = (/** @type {number} */ x, /** @type {number} */ y) => () =>
      this.#move(this.view.moved([0, 0], [x * KEY_STRIDE, y * KEY_STRIDE]));
    /** @type {Record<string, () => void>} */
    const actions = {
      ArrowLeft: pan(1, 0),
      ArrowRight: pan(-1, 0),
      ArrowUp: pan(0, 1),
      ArrowDown: pan(0, -1),
      "+": () => this.#zoom(2),
      "=": () => this.#zoom(2),
      "-": () => this.#zoom(0.5),
      0: () => this.fit(),
      Enter: () => this.#click(this.view.middle(), Number.POSITIVE_INFINITY),
      Escape: () => this.choose(null),
    };
    if (event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]();
  }

  /**
   * @param {number} pointer
   * @param {Point} to
   */
  #drag(pointer, to) {
    const from = this.#pointers.get(pointer);
    if (!from) return this.#point(to);
    const apart = (/** @type {Point} */ a, /** @type {Point} */ b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    if (this.#press && apart(this.#press, to) < DRAG_DISTANCE) return;
    this.#press = null;
    this.#pointers.set(pointer, to);
    const pivot = [...this.#pointers].find(([other]) => other !== pointer)?.[1];
    if (!pivot) return this.#move(this.view.moved(from, to));
    /** @type {(own: Point) => Point} */
    const between = (own) => [(own[0] + pivot[0]) / 2, (own[1] + pivot[1]) / 2];
    this.#move(this.view.moved(between(from), between(to), (apart(to, pivot) + 1) / (apart(from, pivot) + 1)));
  }

  /**
   * A site goes before a client that is about as near.
   * @param {Point} pixel
   * @param {number} radius
   */
  #pick(pixel, radius) {
    if (!this.plan) return null;
    const { x, y, flags } = this.plan.scene;
    const [px, py] = this.view.pointAt(pixel);
    let [best, least] = [/** @type {number | null} */ (null), radius];
    for (let vertex = 0; vertex < x.length; vertex++) {
      if (!this.layers.candidates && !(flags[vertex] & (FLAG.client | FLAG.chosen))) continue;
      const distance = Math.sqrt((x[vertex] - px) ** 2 + (y[vertex] - py) ** 2) * this.view.scale;
      const far = distance - (flags[vertex] & FLAG.chosen ? 3 : 0);
      if (far < least) [best, least] = [vertex, far];
    }
    return best;
  }

  /**
   * @param {Point} pixel
   * @param {number} radius
   */
  #click(pixel, radius) {
    if (this.placing) this.placing(this.view.pointAt(pixel));
    else this.choose(this.#pick(pixel, radius));
  }

  /** @param {Point | null} pixel */
  #point(pixel) {
    const vertex = pixel && !this.placing ? this.#pick(pixel, PICKING_RADIUS) : null;
    this.#tip.hidden = vertex === null;
    this.canvas.classList.toggle("pointing", vertex !== null);
    if (vertex === null || !pixel) return;
    this.#tip.textContent = shortened(this.plan?.scene.labels[vertex] ?? "");
    this.#tip.style.translate = `calc(${pixel[0]}px - 50%) ${pixel[1] - 38}px`;
  }

  /** @param {number} factor */
  #zoom(factor, pixel = this.view.middle()) {
    this.#move(this.view.moved(pixel, pixel, factor));
  }

  /** @param {View} view */
  #move(view) {
    [this.view, this.#isFitted, this.#isMoving] = [view, false, true];
    this.#point(null);
    this.repaint();
    clearTimeout(this.#rest);
    this.#rest = window.setTimeout(() => {
      this.#isMoving = false;
      this.repaint();
    }, REST_MILLISECONDS);
  }

  #resize() {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width || !height || matchMedia("print").matches) return;
    this.canvas.width = Math.round(width * devicePixelRatio);
    this.canvas.height = Math.round(height * devicePixelRatio);
    this.view = new View(this.view.centre, this.view.scale, [width, height]);
    this.#still = null;
    if (this.#isFitted) this.fit();
    this.#paint();
  }

  fit() {
    this.#isFitted = true;
    if (this.plan) this.view = View.fitting(this.plan.scene.grid.size, this.view.size);
    this.repaint();
  }

  /**
   * The map stays where it is, unless the plan is of another place.
   * @param {Plan} plan
   */
  show(plan) {
    const [before, { grid, ground, hasPositions }] = [this.plan, plan.scene];
    this.plan = plan;
    this.#still = null;
    if (ground.terrain && this.#shading.src !== ground.terrain.image) this.#shading.src = ground.terrain.image;
    if (this.#isFitted || !before) return this.fit();
    const centre = plan.pointOf(before.placeOf(this.view.centre));
    const factor = grid.step[1] / before.scene.grid.step[1];
    const isNear = centre.every((own, axis) => Math.abs(own - grid.size[axis] / 2) <= 2 * Math.max(...grid.size));
    const isAlike = before.scene.hasPositions === hasPositions && before.scene.grid.isOnEarth === grid.isOnEarth;
    if (!isNear || !isAlike || (!hasPositions && before.count !== plan.count)) return this.fit();
    this.lookAt(centre, this.view.scale * factor);
  }

  /**
   * Brings a vertex to the middle, and near enough to be told from the others.
   * @param {number} vertex
   */
  goTo(vertex) {
    if (!this.plan) return;
    const { x, y, grid } = this.plan.scene;
    const near = View.fitting(grid.size, this.view.size).scale * Math.sqrt(this.plan.count / 150);
    this.lookAt([x[vertex], y[vertex]], Math.max(this.view.scale, near));
  }

  /**
   * @param {Point} centre
   * @param {number} scale
   */
  lookAt(centre, scale) {
    this.view = new View(centre, scale, this.view.size);
    this.#isFitted = false;
    this.repaint();
  }

  /** `null` while it just shows all. */
  ownView() {
    return this.#isFitted ? null : this.view;
  }

  repaint() {
    this.#frame ||= requestAnimationFrame(() => this.#paint());
  }

  #paint() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    const { plan, view, canvas, layers } = this;
    if (!plan || view.size[0] <= 1) return;
    const pen = penOf(canvas);
    pen.setTransform(canvas.width / view.size[0], 0, 0, canvas.height / view.size[1], 0, 0);
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, ...view.size);
    this.#caption(plan);
    if (this.#isMoving && this.#still) {
      const { canvas: frame, view: old } = this.#still;
      const [[x, y], factor] = [old.pointAt([0, 0]), view.scale / old.scale];
      pen.imageSmoothingEnabled = false;
      pen.drawImage(frame, view.left(x), view.top(y), old.size[0] * factor, old.size[1] * factor);
      pen.imageSmoothingEnabled = true;
      return;
    }
    const painter = new Painter(pen, plan, view, layers);
    this.#crowd.hidden = !painter.isCrowded;
    painter.ground(this.#shading);
    if (layers.tiles && plan.scene.grid.isOnEarth) this.#tiles.paint(pen, plan, view, !this.#isMoving);
    painter.plot(this.atFault);
    if (this.selected !== null) painter.selection(this.selected);
    // The content of a canvas is what a screen reader gets of it.
    canvas.textContent = `Named on the map: ${painter.names(this.selected).join(", ")}`;
    this.#still = null;
    if (painter.shapes > MOST_LIVE_SHAPES) {
      this.#still = { canvas: html("canvas", { width: canvas.width, height: canvas.height }), view };
      penOf(this.#still.canvas).drawImage(canvas, 0, 0);
    }
  }

  /** @param {Plan} plan */
  #caption({ scene: { grid, hasPositions } }) {
    const length = roundStep((SCALE_PIXELS / this.view.scale) * grid.unit);
    const metres = length >= 1000 ? `${exactly(length / 1000)} km` : `${exactly(length)} m`;
    this.#scale.hidden = !hasPositions;
    this.#scale.textContent = grid.isOnEarth ? metres : `${Number(length.toPrecision(1))} units`;
    // As a share of the map, so that it holds in print too.
    this.#scale.style.width = `${(100 * (length / grid.unit) * this.view.scale) / this.view.size[0]}%`;
    this.#credit.hidden = !(this.layers.tiles && grid.isOnEarth);
    if (this.#credit.hidden || this.#credit.dataset.failed === String(this.#tiles.hasFailed)) return;
    this.#credit.dataset.failed = String(this.#tiles.hasFailed);
    const link = { href: "https://www.openstreetmap.org/copyright", target: "_blank", rel: "noopener" };
    const failure = this.#tiles.hasFailed ? "The street map could not be loaded. " : "";
    this.#credit.replaceChildren(failure, "© ", html("a", link, "OpenStreetMap"), " contributors");
  }
}
