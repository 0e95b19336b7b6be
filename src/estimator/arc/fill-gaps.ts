import { Householder } from '../../linalg/householder.js';
import { matrix } from '../../linalg/matrix.js';

/** The polynomial across a gap has this many terms, and rests on up to this many epochs on each side. */
const TERMS = 6;
const SUPPORT = 16;

/** A copy of the positions with their gaps filled. Forces are evaluated there; they are not observations. */
export function fillGaps(positions: Float64Array, missing: readonly number[]): Float64Array {
  const filled = positions.slice();
  if (missing.length === 0) return filled;
  const known = Array.from({ length: positions.length / 3 }, (_, i) => i).filter(
    (i) => !Number.isNaN(positions[3 * i]),
  );
  for (const epoch of missing) {
    const next = known.findIndex((i) => i > epoch);
    const support = known.slice(Math.max(0, next - SUPPORT), next + SUPPORT);
    const powers = support.flatMap((i) =>
      Array.from({ length: TERMS }, (_, j) => ((i - epoch) / SUPPORT) ** j),
    );
    const qr = new Householder(matrix(support.length, TERMS, Float64Array.from(powers)));
    for (let k = 0; k < 3; k++)
      filled[3 * epoch + k] = qr.fit(Float64Array.from(support, (i) => positions[3 * i + k])).solution[0];
  }
  return filled;
}
