// What the signs on the map mean, and the switches for its layers.

import { exactly, fill, html, penOf } from "./dom.js";
import { FLAG, NO_CLUSTER } from "./plan.js";
import { inStyle, LINES, SIGNS } from "./symbols.js";

/** @import { PlanMap } from "./map.js" */
/** @import { Layers } from "./paint.js" */
/** @import { Plan } from "./plan.js" */
/** @import { Line, Sign } from "./symbols.js" */

const SWATCH = 26;
/** The ranges of more sites hide each other, and start switched off. */
const FEW_RANGES = 30;

/**
 * @param {Sign | Line} style
 * @param {string} caption
 */
function legendEntry(style, caption = style.caption) {
  const canvas = html("canvas", { width: 2 * SWATCH, height: 2 * SWATCH, "aria-hidden": "true" });
  const [pen, middle] = [penOf(canvas), SWATCH / 2];
  pen.scale(2, 2);
  inStyle(pen, style, NO_CLUSTER, 1, () => {
    if ("trace" in style) return style.trace(pen, middle, middle, style === SIGNS.site ? 5.5 : 3.2);
    pen.moveTo(2, middle);
    pen.lineTo(SWATCH - 2, middle);
  });
  return html("li", {}, canvas, caption);
}

export class Legend {
  #entries = html("ul");
  #remarks = html("p");
  #switches = html("div", { class: "menu" });
  /** @type {Partial<Layers>} What the user has set, which holds for later plans too. */
  chosen = {};
  element = html("div", { class: "legend" }, this.#entries, this.#remarks);
  layers = html("details", { class: "layers dropdown" }, html("summary", {}, "Layers"), this.#switches);

  /** @param {PlanMap} map */
  constructor(map) {
    this.map = map;
  }

  /** @param {Plan} plan */
  show(plan) {
    const { scene, marks } = plan;
    const usual = {
      ranges: scene.areas.length > 0 || (scene.sites.length <= FEW_RANGES && plan.hasSides),
      edges: scene.showsEdges,
      weak: scene.showsWeak,
    };
    const layers = Object.assign(this.map.layers, usual, this.chosen);
    const idle = scene.flags.filter((flags) => !(flags & (FLAG.client | FLAG.chosen))).length;
    const served = scene.flags.filter((flags) => flags & FLAG.client && !(flags & (FLAG.chosen | FLAG.leftOut)));
    /** @type {Partial<Record<keyof typeof SIGNS, number>>} */
    const counts = { site: plan.sites.size, client: served.length, leftOut: plan.leftOut.length, candidate: idle };
    for (const [name, vertices] of Object.entries(marks)) Object.assign(counts, { [name]: vertices.length });
    Object.assign(counts, { weak: layers.weak ? marks.weak.length : 0, atFault: this.map.atFault.length });
    const signs = Object.entries(counts).map(([name, count]) => {
      const sign = SIGNS[/** @type {keyof typeof SIGNS} */ (name)];
      return count > 0 && legendEntry(sign, `${sign.caption} (${exactly(count)})`);
    });
    /** @type {[Line, unknown][]} */
    const lines = [
      [LINES.spoke, layers.spokes && scene.service.heads.length],
      [LINES.bridge, layers.spokes && scene.bridges.length],
      [LINES.backhaul, scene.backhaul.length],
      [LINES.spare, scene.spareLinks.length],
      [LINES.edge, layers.edges && scene.edges.length],
      [LINES.street, scene.ground.streets.length],
    ];
    fill(this.#entries, [...signs, ...lines.map(([line, isThere]) => Boolean(isThere) && legendEntry(line))]);
    this.#remarks.textContent = [...scene.remarks, scene.ground.remark ?? ""].join(" ").trim();

    /** @type {[keyof Layers, string, unknown, string?][]} */
    const switches = [
      ["spokes", "Who serves whom", scene.service.heads.length],
      ["ranges", scene.areas.length ? "Areas" : "Ranges", scene.ranges.length || scene.areas.length],
      ["edges", "All possible links", scene.edges.length],
      ["candidates", "Candidates that are not chosen", idle],
      ["weak", "Weak points", scene.weak, `Vertices whose failure would break the plan: ${exactly(plan.weak.size)}.`],
      ["names", "Names", true],
      ["tiles", "Street map", scene.grid.isOnEarth, "This tells OpenStreetMap's server where you look."],
    ];
    const rows = switches.map(([layer, caption, isThere, hint]) => {
      const change = () => {
        this.chosen[layer] = box.checked;
        this.show(plan);
        this.map.repaint();
      };
      const box = html("input", { type: "checkbox", checked: layers[layer], change, "data-key": layer });
      const words = html("span", {}, caption, hint && html("small", {}, hint));
      return Boolean(isThere) && html("label", { class: "check" }, box, words);
    });
    fill(this.#switches, rows);
  }
}
