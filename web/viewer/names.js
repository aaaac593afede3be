// Names beside their vertices, wherever one hides neither a vertex nor another name.

import { clamped } from "./dom.js";
import { INK, inStyle } from "./symbols.js";

/** @import { Point } from "./plan.js" */

const CELL = 3;
const NAME_HEIGHT = 13;
const NAME_CHARS = 28;
/** Where a name may stand, the best first, and how much further out if a line leads to it. */
const DIRECTIONS = [0, 4, 6, 2, 7, 1, 5, 3].map((eighth) =>
  [Math.cos, Math.sin].map((part) => Math.round(part((eighth * Math.PI) / 4))),
);
const STRAYS = [0, 14, 28, 44];
const LEADER = { caption: "", stroke: INK, width: 0.8, dashes: [2, 2] };

/** @param {string} label */
export function shortened(label) {
  const characters = [...label];
  return characters.length > NAME_CHARS ? `${characters.slice(0, NAME_CHARS - 1).join("")}…` : label;
}

export class Names {
  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Point} size
   */
  constructor(pen, size) {
    this.pen = pen;
    this.size = size;
    this.columns = Math.ceil(size[0] / CELL) + 1;
    this.taken = new Uint8Array(this.columns * (Math.ceil(size[1] / CELL) + 1));
    /** @type {string[]} */
    this.written = [];
  }

  /**
   * Calls `visit` with the start and the end of the cells of each row, until it says so.
   * @param {number[]} box
   * @param {(start: number, end: number) => unknown} visit
   */
  #someRow([left, top, width, height], visit) {
    const cell = (/** @type {number} */ at, /** @type {number} */ axis) =>
      Math.floor(clamped(at, 0, this.size[axis]) / CELL);
    const [first, last] = [cell(left, 0), cell(left + width, 0)];
    for (let row = cell(top, 1); row <= cell(top + height, 1); row++) {
      if (visit(row * this.columns + first, row * this.columns + last + 1) === true) return true;
    }
    return false;
  }

  /** @param {number[]} box */
  take(box) {
    this.#someRow(box, (start, end) => this.taken.fill(1, start, end));
  }

  /** @param {number[]} box */
  #isFree(box) {
    const [left, top, width, height] = box;
    const isInside = left >= 0 && top >= 0 && left + width <= this.size[0] && top + height <= this.size[1];
    return isInside && !this.#someRow(box, (start, end) => this.taken.subarray(start, end).includes(1));
  }

  /**
   * @param {string} label
   * @param {Point} pixel
   * @param {number} size That of its sign.
   * @param {{isBold?: boolean, colour?: string, isForced?: boolean, mayStray?: boolean}} style
   */
  write(label, [x, y], size, { isBold, colour = INK, isForced, mayStray }) {
    const { pen } = this;
    const text = shortened(label);
    pen.font = `${isBold ? "600 12" : "11"}px system-ui, sans-serif`;
    const { width } = pen.measureText(text);
    const places = (mayStray ? STRAYS : [0]).flatMap((stray) =>
      DIRECTIONS.map(([dx, dy]) => {
        const gap = size + CELL + 1 + stray / Math.hypot(dx, dy);
        const end = [x + dx * gap, y + dy * gap];
        const corner = [end[0] + ((dx - 1) * width) / 2, end[1] + ((dy - 1) * NAME_HEIGHT) / 2];
        return { box: [...corner, width, NAME_HEIGHT], leader: stray ? [x + dx * size, y + dy * size, ...end] : null };
      }),
    );
    const place = places.find(({ box }) => this.#isFree(box)) ?? (isForced && places[0]);
    if (!place) return;
    const { box, leader } = place;
    inStyle(pen, LEADER, "", leader ? 1 : 0, () => {
      const [x0, y0, x1, y1] = leader ?? [];
      pen.moveTo(x0, y0);
      pen.lineTo(x1, y1);
    });
    this.take(box);
    this.written.push(label);
    Object.assign(pen, { textBaseline: "middle", lineJoin: "round", lineWidth: 3, strokeStyle: "#fff" });
    pen.fillStyle = colour;
    pen.strokeText(text, box[0], box[1] + NAME_HEIGHT / 2);
    pen.fillText(text, box[0], box[1] + NAME_HEIGHT / 2);
  }
}
