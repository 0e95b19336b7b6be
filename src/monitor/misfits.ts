// A slow fault looks like gravity, and shows only in the residuals of a field.
import type { Arc } from '../base/records.js';
import { median } from '../base/statistics.js';
import { eventOf, type EventSearch, inWords, type StreamEvent } from './stream-events.js';

/** Seconds. Residuals are judged in pieces of about this length, but of at least so many records. */
const PIECE = { seconds: 120, records: 8 } as const;
/** What the field lacks grows fast as the orbit sinks. So a piece is set against those of the last day that lie nearest in height. */
const PEERS = { seconds: 86_400, least: 20, most: 40 } as const;
/** In times the peers' median: a misfit has a piece above the first, and lasts while they are above the second. */
const LIMITS = { peak: 12, flank: 4 } as const;
export const IN_THE_PRIOR = 'in the prior';

interface Piece {
  readonly start: number;
  readonly end: number;
  /** m from the body's centre. */
  readonly radius: number;
  /** RMS about a straight line, since the fit spreads a fault smoothly over its whole arc. */
  readonly scatter: number;
}

function scatterOf(times: readonly number[], values: readonly number[]): number {
  const [x, y] = [times, values].map((all) => {
    const mean = all.reduce((sum, one) => sum + one) / all.length;
    return all.map((one) => one - mean);
  });
  const sum = (a: readonly number[], b: readonly number[]): number =>
    a.reduce((s, one, i) => s + one * b[i], 0);
  return Math.sqrt(Math.max(0, sum(y, y) - sum(x, y) ** 2 / sum(x, x)) / (y.length - 2));
}

function piecesOf({ time, step, positions }: Arc, residuals: Float32Array): Piece[] {
  const epochs = [...residuals.keys()].filter((i) => !Number.isNaN(residuals[i]));
  const count = Math.floor(epochs.length / Math.max(PIECE.records, PIECE.seconds / step));
  return Array.from({ length: count }, (_, k) => {
    const own = epochs.slice((k * epochs.length) / count, ((k + 1) * epochs.length) / count);
    const middle = 3 * own[own.length >> 1];
    return {
      start: time + own[0] * step,
      end: time + own.at(-1)! * step,
      radius: Math.hypot(...positions![0].subarray(middle, middle + 3)),
      scatter: scatterOf(
        own,
        own.map((i) => residuals[i]),
      ),
    };
  });
}

/** Where the residuals are far larger than is usual at that height. */
export class Misfits implements EventSearch<{ readonly arc: Arc; readonly residuals: Float32Array }> {
  private peers: Piece[] = [];
  private loud: (Piece & { factor: number })[] = [];

  add({ arc, residuals }: { readonly arc: Arc; readonly residuals: Float32Array }): StreamEvent[] {
    const pieces = piecesOf(arc, residuals);
    this.peers = [...this.peers.filter(({ end }) => end > arc.time - PEERS.seconds), ...pieces];
    const events: StreamEvent[] = [];
    for (const piece of pieces) {
      const factor = piece.scatter / this.usualAt(piece);
      if (!(factor > LIMITS.flank) || piece.start - (this.loud.at(-1)?.end ?? Infinity) > PIECE.seconds) {
        events.push(...this.atEnd());
        this.loud = [];
      }
      if (factor > LIMITS.flank) this.loud.push({ ...piece, factor });
    }
    return events;
  }

  atEnd(): StreamEvent[] {
    const { loud } = this;
    const size = Number(Math.max(...loud.map(({ factor }) => factor)).toPrecision(3));
    if (!(size > LIMITS.peak)) return [];
    const [start, end] = [loud[0].start, loud.at(-1)!.end];
    const detail = `up to ${size} times the usual residual ${IN_THE_PRIOR}, for ${inWords(end - start)}`;
    return [eventOf({ kind: 'noisy', stream: 'ranging', start, end, size, unit: 'times', detail })];
  }

  /** Of those no higher than itself, where there are enough. */
  private usualAt({ radius }: Piece): number {
    const upwards = this.peers.toSorted((a, b) => a.radius - b.radius);
    const end = Math.max(PEERS.least, upwards.findLastIndex((peer) => peer.radius <= radius) + 1);
    const nearest = upwards.slice(Math.max(0, end - PEERS.most), end);
    return nearest.length < PEERS.least ? NaN : median(nearest.map(({ scatter }) => scatter));
  }
}
