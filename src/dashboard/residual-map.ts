import type { Subscription } from 'rxjs';
import { cellAt } from '../physics/grid.js';
import type { RunView, SegmentSummary } from '../run/run-view.js';
import { mapCoordinates } from './geodetic.js';
import { RESIDUAL_MAP, type ResidualMap } from './protocol.js';
import { placeOnTrack } from './track.js';

/** By cell that an arc crosses: the cell, its records' sum of squares, and their number. */
type Sums = Float64Array;

/** The RMS of the whole run's latest residuals by place. Each arc is read once, and again when it is revised. */
export class ResidualMapper {
  private readonly arcs = new Map<number, Sums>();
  private readonly subscription: Subscription;
  private isClosed = false;

  constructor(private readonly run: RunView) {
    this.subscription = run.segment$.subscribe(({ index }) => this.arcs.delete(index));
  }

  async read(): Promise<ResidualMap> {
    const [squares, counts] = [0, 1].map(() => new Float64Array(RESIDUAL_MAP.width * RESIDUAL_MAP.height));
    for await (const segment of this.run.history.settledSegments()) {
      if (this.isClosed) break;
      const sums = this.arcs.get(segment.index) ?? (await this.sumsOf(segment));
      this.arcs.set(segment.index, sums);
      for (let at = 0; at < sums.length; at += 3) {
        squares[sums[at]] += sums[at + 1];
        counts[sums[at]] += sums[at + 2];
      }
    }
    return {
      ...RESIDUAL_MAP,
      values: Float32Array.from(squares, (sum, cell) => Math.sqrt(sum / counts[cell]) || 0),
    };
  }

  close(): void {
    this.isClosed = true;
    this.subscription.unsubscribe();
  }

  /** A check without a field has each arc's noise in the place of its residuals. */
  private async sumsOf(segment: SegmentSummary): Promise<Sums> {
    const { arc } = mapCoordinates(this.run.info).segment(segment);
    if (!arc?.track) return new Float64Array(0);
    const { mode, hasResiduals } = this.run.info;
    const values =
      mode === 'check' && !hasResiduals
        ? new Float32Array(Math.round((arc.end - arc.start) / arc.step) + 1).fill(arc.noise ?? NaN)
        : (await this.run.history.arcRecords(segment.index))?.residuals;
    const placeAt = placeOnTrack(arc);
    const sums: number[] = [];
    values?.forEach((value, epoch) => {
      if (Number.isNaN(value)) return;
      const cell = cellAt(RESIDUAL_MAP, ...placeAt(arc.start + epoch * arc.step)!);
      if (sums.at(-3) !== cell) sums.push(cell, 0, 0);
      sums[sums.length - 2] += value ** 2;
      sums[sums.length - 1]++;
    });
    return Float64Array.from(sums);
  }
}
