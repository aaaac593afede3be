// The signs on the map. Each has a shape of its own, so colour never has to tell two apart.

/**
 * @typedef {object} Sign
 * @property {string} caption
 * @property {(pen: CanvasRenderingContext2D, x: number, y: number, size: number) => void} trace
 * @property {string} [fill] `cluster` stands for the colour of the vertex's cluster.
 * @property {string} [stroke]
 * @property {number} [width]
 * @property {number[]} [dashes]
 *
 * @typedef {object} Line
 * @property {string} caption
 * @property {string} stroke As the fill of a sign.
 * @property {number} width
 * @property {number} [opacity]
 * @property {number[]} [dashes]
 */

export const INK = "#17212f";
export const ALARM = "#c8161d";
const GAIN = "#00694d";
const LOSS = "#8b2a84";

/** @type {Sign["trace"]} */
function disc(pen, x, y, size) {
  pen.moveTo(x + size, y);
  pen.arc(x, y, size, 0, 2 * Math.PI);
}

/** @type {Sign["trace"]} */
function square(pen, x, y, size) {
  pen.rect(x - size, y - size, 2 * size, 2 * size);
}

/**
 * Each stroke lists its corners, in units of the size plus the gap.
 * @param {number} gap
 * @param {number[][]} strokes
 * @returns {Sign["trace"]}
 */
function outline(gap, ...strokes) {
  return (pen, x, y, size) => {
    for (const corners of strokes) {
      for (let at = 0; at < corners.length; at += 2) {
        pen[at ? "lineTo" : "moveTo"](x + corners[at] * (size + gap), y + corners[at + 1] * (size + gap));
      }
      if (corners.length > 4) pen.closePath();
    }
  };
}

/**
 * @param {number} gap
 * @returns {Sign["trace"]}
 */
const ring = (gap) => (pen, x, y, size) => disc(pen, x, y, size + gap);

/** @satisfies {Record<string, Sign>} */
export const SIGNS = {
  site: { caption: "Chosen site", trace: square, fill: "cluster", stroke: INK, width: 1.5 },
  client: { caption: "Client", trace: disc, fill: "cluster" },
  candidate: { caption: "Candidate", trace: square, fill: "#ffffff", stroke: "#6b7684", width: 1 },
  leftOut: { caption: "Left out", trace: outline(1, [-1, -1, 1, 1], [-1, 1, 1, -1]), stroke: ALARM, width: 2 },
  required: { caption: "Required", trace: outline(3.5, [-1, -1, 1, -1, 1, 1, -1, 1]), stroke: INK, width: 1.5 },
  forbidden: {
    caption: "Forbidden",
    trace(pen, x, y, size) {
      disc(pen, x, y, size + 3);
      outline(3, [-0.7, 0.7, 0.7, -0.7])(pen, x, y, size);
    },
    stroke: INK,
    width: 1.5,
  },
  root: { caption: "Has an uplink", trace: outline(2, [0, -2.2, 1.9, 1.1, -1.9, 1.1]), stroke: INK, width: 1.5 },
  added: { caption: "Added", trace: ring(8), stroke: GAIN, width: 3 },
  dropped: { caption: "Dropped", trace: ring(8), stroke: LOSS, width: 3, dashes: [4, 3] },
  gained: { caption: "Gained cover", trace: outline(1, [0, -2, 1.7, 1, -1.7, 1]), stroke: GAIN, width: 2 },
  lost: { caption: "Lost cover", trace: outline(2, [0, 2, 1.7, -1, -1.7, -1]), stroke: LOSS, width: 2 },
  weak: {
    caption: "Weak point",
    trace: outline(2, [0, -2, 2, 0, 0, 2, -2, 0]),
    stroke: ALARM,
    width: 2,
    dashes: [3, 2],
  },
  atFault: { caption: "Named in the refusal", trace: ring(7), stroke: ALARM, width: 2.5 },
  linked: { caption: "Linked", trace: ring(2), stroke: INK, width: 1.2 },
  selected: { caption: "Selected", trace: ring(12), stroke: "#0b5cad", width: 3 },
};

/** @satisfies {Record<string, Line>} */
export const LINES = {
  street: { caption: "Street", stroke: "#c6ccd4", width: 1.6 },
  edge: { caption: "Possible link", stroke: "#9aa3af", width: 0.7, opacity: 0.5 },
  spoke: { caption: "Serves", stroke: "cluster", width: 1.1, opacity: 0.6 },
  bridge: { caption: "Joins clusters", stroke: "#3b4656", width: 1.6 },
  spare: { caption: "Spare backhaul", stroke: INK, width: 1.4, dashes: [5, 4] },
  backhaul: { caption: "Backhaul", stroke: INK, width: 2.8 },
  used: { caption: "In use", stroke: INK, width: 1.6 },
  possible: { caption: "Possible", stroke: "#0b5cad", width: 1, opacity: 0.7, dashes: [3, 3] },
};

/** One long path is far slower to fill than several short ones. */
const SHAPES_PER_PATH = 64;

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Omit<Sign, "trace"> & {opacity?: number}} style
 * @param {string} cluster
 * @param {number} count
 * @param {(at: number) => void} trace
 */
export function inStyle(pen, style, cluster, count, trace) {
  const colour = (/** @type {string | undefined} */ own) => (own === "cluster" ? cluster : (own ?? ""));
  pen.save();
  pen.fillStyle = colour(style.fill);
  pen.strokeStyle = colour(style.stroke);
  pen.lineWidth = style.width ?? 1;
  pen.globalAlpha = style.opacity ?? 1;
  pen.setLineDash(style.dashes ?? []);
  for (let start = 0; start < count; start += SHAPES_PER_PATH) {
    pen.beginPath();
    for (let at = start; at < Math.min(start + SHAPES_PER_PATH, count); at++) trace(at);
    if (style.fill) pen.fill();
    if (style.stroke) pen.stroke();
  }
  pen.restore();
}
