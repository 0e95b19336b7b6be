import { DEGREE } from '../../../physics/constants.js';
import { cellAt, type Grid, type GridShape, rowLatitude } from '../../../physics/grid.js';
import { densify, type Place, placesOf } from '../../track.js';

export const COVERED = 255;

/** The ground that has been flown over, in strips as wide as a solution's resolution of 180°/degree, or as `leastWidth`. */
export class Coverage {
  /** By grid cell, from 0 to COVERED. Values between smooth the edges. */
  readonly cells: Uint8Array;
  /** By grid cell: the earliest `time` given with a track that covers most of it. */
  private readonly since: Float64Array;
  private uncovered: number;
  private latest = -Infinity;
  /** Half a strip's width, in degrees. Never less than a cell, or strips would break up. */
  private readonly radius: number;

  constructor(
    private readonly shape: GridShape,
    degree: number,
    leastWidth: number = 0,
  ) {
    this.cells = new Uint8Array(shape.width * shape.height);
    this.since = new Float64Array(this.cells.length).fill(Infinity);
    this.uncovered = this.cells.length;
    this.radius = Math.max(90 / degree, leastWidth / 2, 180 / shape.height);
  }

  /** Takes A's track alone, because B flies it too. */
  add(track: Float32Array, time: number): void {
    if (this.uncovered === 0 && time >= this.latest) return;
    this.latest = Math.max(this.latest, time);
    for (const place of densify(placesOf(track, 0), this.radius / 3)) this.coverCap(place, time);
  }

  /** The cells as they were at a time. */
  at(time: number): Uint8Array {
    return time >= this.latest
      ? this.cells
      : this.cells.map((share, cell) => (this.since[cell] <= time ? share : 0));
  }

  private coverCap([longitude, latitude]: Place, time: number): void {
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
      if (cosReach <= -1) this.coverSpan(row, 0, width, time);
      else if (cosReach < 1) {
        const reach = (Math.acos(cosReach) / DEGREE) * perDegree;
        this.coverSpan(row, centre - reach, centre + reach, time);
      }
    }
  }

  /** `west` and `east` count columns, and may lie beyond the grid's edges. */
  private coverSpan(row: number, west: number, east: number, time: number): void {
    const { width } = this.shape;
    for (let column = Math.floor(west); column < east; column++) {
      const cell = row * width + ((column + width) % width);
      const share = Math.min(east, column + 1) - Math.max(west, column);
      const covered = Math.round(COVERED * share);
      if (covered === COVERED && this.cells[cell] < COVERED) this.uncovered--;
      if (covered > this.cells[cell]) this.cells[cell] = covered;
      if (2 * covered > COVERED && time < this.since[cell]) this.since[cell] = time;
    }
  }
}

/** How many of the tracks cross each cell of a grid `width` cells wide. */
export function countCrossings(tracks: readonly Float32Array[], width: number): Grid {
  const grid = { width, height: width / 2, values: new Float64Array((width * width) / 2) };
  for (const track of tracks) {
    const places = densify(placesOf(track, 0), 180 / width);
    for (const cell of new Set(places.map(([longitude, latitude]) => cellAt(grid, longitude, latitude))))
      grid.values[cell]++;
  }
  return grid;
}
