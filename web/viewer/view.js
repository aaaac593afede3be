// Which part of the grid the map shows. A view never changes; a move gives a new one.

import { clamped } from "./dom.js";

/** @import { Point } from "./plan.js" */

/** The pixels that stay free around a plan that just fits. */
const FIT_MARGIN = 44;
/** In pixels for each step of the grid, whose longer side has a million steps or more. */
const LEAST_SCALE = 1e-7;
const MOST_SCALE = 4;

export class View {
  /**
   * @param {Point} centre
   * @param {number} scale
   * @param {Point} size
   */
  constructor(centre, scale, size) {
    this.centre = centre;
    this.scale = clamped(scale, LEAST_SCALE, MOST_SCALE);
    this.size = size;
  }

  /**
   * @param {Point} extent
   * @param {Point} size
   */
  static fitting(extent, size) {
    const least = extent[0] || extent[1] ? 1 : 1e6;
    const margins = [Math.min(FIT_MARGIN, size[0] / 16), FIT_MARGIN];
    const scales = size.map((side, axis) => Math.max(side - 2 * margins[axis], 1) / Math.max(extent[axis], least));
    return new View([extent[0] / 2, extent[1] / 2], Math.min(...scales), size);
  }

  /** @param {number} x */
  left(x) {
    return this.size[0] / 2 + (x - this.centre[0]) * this.scale;
  }

  /** @param {number} y */
  top(y) {
    return this.size[1] / 2 - (y - this.centre[1]) * this.scale;
  }

  /**
   * @param {Point} pixel
   * @returns {Point}
   */
  pointAt([left, top]) {
    const { centre, scale, size } = this;
    return [centre[0] + (left - size[0] / 2) / scale, centre[1] - (top - size[1] / 2) / scale];
  }

  /** @returns {Point} */
  middle() {
    return [this.size[0] / 2, this.size[1] / 2];
  }

  /**
   * What was at the pixel `from` is then at `to`, and larger by the factor.
   * @param {Point} from
   * @param {Point} to
   * @param {number} factor
   */
  moved(from, to, factor = 1) {
    const [x, y] = this.pointAt(from);
    const [dx, dy] = new View([0, 0], this.scale * factor, this.size).pointAt(to);
    return new View([x - dx, y - dy], this.scale * factor, this.size);
  }
}
