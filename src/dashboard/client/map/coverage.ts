import { DEGREE } from '../../../moon/constants.js';
import { type GridShape, rowLatitude } from '../../../moon/grid.js';
import { densify, type Place, placesOf } from './track.js';

export const COVERED = 255;

/** The ground that has been flown over, in strips as wide as a solution's resolution of 180°/degree. */
export class Coverage {
  /** By grid cell, from 0 to COVERED. Values between smooth the edges. */
  readonly cells: Uint8Array;
  /** Half a strip's width, in degrees. Never less than a cell, or strips would break up. */
  private readonly radius: number;

  constructor(
    private readonly shape: GridShape,
    degree: number,
  ) {
    this.cells = new Uint8Array(shape.width * shape.height);
    this.radius = Math.max(90 / degree, 180 / shape.height);
  }

  add(track: Float32Array): void {
    for (const spacecraft of [0, 1])
      for (const place of densify(placesOf(track, spacecraft), this.radius / 3)) this.coverCap(place);
  }

  private coverCap([longitude, latitude]: Place): void {
    const { width, height } = this.shape;
    const perDegree = height / 180;
    const firstRow = Math.max(0, Math.ceil((90 - latitude - this.radius) * perDegree - 0.5));
    const lastRow = Math.min(height - 1, Math.floor((90 - latitude + this.radius) * perDegree - 0.5));
    const [sin, cos] = [Math.sin(latitude * DEGREE), Math.cos(latitude * DEGREE)];
    const centre = (longitude + 180) * perDegree;
    for (let row = firstRow; row <= lastRow; row++) {
      const phi = rowLatitude(this.shape, row) * DEGREE;
      // The spherical law of cosines, solved for the difference in longitude.
      const cosReach = (Math.cos(this.radius * DEGREE) - sin * Math.sin(phi)) / (cos * Math.cos(phi));
      if (cosReach <= -1) this.cells.fill(COVERED, row * width, (row + 1) * width);
      else if (cosReach < 1) {
        const reach = (Math.acos(cosReach) / DEGREE) * perDegree;
        this.coverSpan(row, centre - reach, centre + reach);
      }
    }
  }

  /** `west` and `east` count columns, and may lie beyond the grid's edges. */
  private coverSpan(row: number, west: number, east: number): void {
    const { width } = this.shape;
    for (let column = Math.floor(west); column < east; column++) {
      const cell = row * width + ((column + width) % width);
      const share = Math.min(east, column + 1) - Math.max(west, column);
      this.cells[cell] = Math.max(this.cells[cell], Math.round(COVERED * share));
    }
  }
}
