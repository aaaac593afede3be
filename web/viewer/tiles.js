// The street map from OpenStreetMap's tiles. As their policy asks, only those in view are fetched, once the map has
// come to rest, and the browser's cache keeps them.

import { clamped } from "./dom.js";

/** @import { Plan } from "./plan.js" */
/** @import { View } from "./view.js" */

const TILE_PIXELS = 256;
const MOST_ZOOM = 19;
const MOST_KEPT_TILES = 400;
/** Our chart is not Mercator's, so a tile is stretched in so many strips. */
const STRIPS = 8;
const MOST_LATITUDE = 85;

/**
 * From 0 in the north to 1 in the south.
 * @param {number} latitude
 */
function mercator(latitude) {
  const angle = (clamped(latitude, -MOST_LATITUDE, MOST_LATITUDE) * Math.PI) / 180;
  return (1 - Math.asinh(Math.tan(angle)) / Math.PI) / 2;
}

/** @param {number} share */
const latitudeAt = (share) => (Math.atan(Math.sinh(Math.PI * (1 - 2 * share))) * 180) / Math.PI;

export class Tiles {
  /** @type {Map<string, HTMLImageElement>} */
  #images = new Map();
  hasFailed = false;

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  /** @param {string} name */
  #fetch(name) {
    const image = new Image();
    for (const event of ["load", "error"]) {
      image.addEventListener(event, () => {
        this.hasFailed = event === "error";
        this.changed();
      });
    }
    image.src = `https://tile.openstreetmap.org/${name}.png`;
    this.#images.set(name, image);
    const [oldest] = this.#images.keys();
    if (this.#images.size > MOST_KEPT_TILES) this.#images.delete(oldest);
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Plan} plan
   * @param {View} view
   * @param {boolean} isAtRest
   */
  paint(pen, plan, view, isAtRest) {
    const [west, north] = plan.placeOf(view.pointAt([0, 0]));
    const [east, south] = plan.placeOf(view.pointAt(view.size));
    const zoom = clamped(Math.round(Math.log2((360 / (east - west)) * (view.size[0] / TILE_PIXELS))), 0, MOST_ZOOM);
    const count = 2 ** zoom;
    const [first, last] = [west, Math.min(east, west + 720)].map((own) => Math.floor(((own + 180) / 360) * count));
    const [top, bottom] = [north, south].map((own) => Math.floor(mercator(own) * count));
    const pixel = (/** @type {number} */ column, /** @type {number} */ row) => {
      const [x, y] = plan.pointOf([(column / count) * 360 - 180, latitudeAt(row / count)]);
      return [Math.round(view.left(x)), Math.round(view.top(y))];
    };
    pen.globalAlpha = 0.6;
    for (let row = top; row <= bottom; row++) {
      for (let column = first; column <= last; column++) {
        const name = `${zoom}/${((column % count) + count) % count}/${row}`;
        const image = this.#images.get(name);
        if (!image && isAtRest) this.#fetch(name);
        if (!image?.complete || !image.naturalWidth) continue;
        const { naturalWidth: width, naturalHeight: height } = image;
        for (let strip = 0; strip < STRIPS; strip++) {
          const [x0, y0] = pixel(column, row + strip / STRIPS);
          const [x1, y1] = pixel(column + 1, row + (strip + 1) / STRIPS);
          pen.drawImage(image, 0, (strip * height) / STRIPS, width, height / STRIPS, x0, y0, x1 - x0, y1 - y0);
        }
      }
    }
    pen.globalAlpha = 1;
  }
}
