// An arc's records, set against a pair of orbits.
import type { Arc } from '../../base/records.js';
import { median } from '../../base/statistics.js';
import { type Series, seriesOf, withBiases } from './arc-system.js';
import type { ArcContext } from './context.js';
import type { Empirical } from './empirical.js';
import { atEpochs, FineOrbit } from './fine-orbit.js';
import type { ArcLayout } from './layout.js';
import { shifted } from './nodes.js';
import { Projection } from './projection.js';
import { modelRanging, type OrbitPair, positionSensitivity } from './ranging-model.js';

/** In epochs: the shift by which the ranging is differentiated in time. */
const SMALL_SHIFT = 0.01;

export interface ObservedArc {
  readonly arc: Arc;
  readonly context: ArcContext;
  readonly layout: ArcLayout;
  /** The true time of the first ranging record. The orbits are fitted at the ranging's true times. */
  readonly start: number;
  /** The observed positions of A and B at those times, with their gaps filled. */
  readonly points: readonly Float64Array[];
  readonly positionProjection: Projection;
  readonly orbits: OrbitPair;
  /** Unless it does, the fit is made for its orbits alone, and the epochs have equal weights. */
  readonly dropsSpikes: boolean;
}

/** Its misclosures are 0 where there is no record. */
export function rangingSeries(
  { arc, context, layout, orbits }: ObservedArc,
  empirical: Empirical = [],
): Series {
  const { observable } = context.settings;
  const { values, sensitivities } = modelRanging(observable, orbits);
  const misclosures = values.map((value, i) => arc[observable][i] - value);
  // A bias is 1e11 times the noise. Most of it is taken off here, before it meets any rounding.
  for (const { from, to } of layout.biases) {
    const bias = median(misclosures.subarray(from, to).filter((value) => !Number.isNaN(value)));
    for (let i = from; i < to; i++) misclosures[i] -= bias;
  }
  for (const epoch of layout.missing) misclosures[epoch] = 0;
  return withBiases(seriesOf(misclosures, sensitivities, empirical), layout.biases);
}

/** For A and for B: x, y, z. */
export function positionSeries({ points, orbits }: ObservedArc, empirical: Empirical = []): Series[][] {
  return orbits.map((orbit, craft) =>
    [0, 1, 2].map((axis) => {
      const misclosures = new Float64Array(orbit.count);
      for (let i = 0, at = axis; i < orbit.count; i++, at += 3)
        misclosures[i] = points[craft][at] - orbit.position[at];
      const own = positionSensitivity(orbit, axis);
      return seriesOf(misclosures, craft === 0 ? [own] : [undefined, own], empirical);
    }),
  );
}

/** Of A and B, without their noise. In a poor field they are nearer the truth than the orbits are. */
export function smoothedPositions(fit: ObservedArc): Float64Array[] {
  const { orbits, context, layout } = fit;
  // The gaps are filled, and must not be left at the orbits.
  const projection = new Projection(context.positionBasis(orbits[0].count, layout.positionVectors), []);
  return positionSeries(fit).map((axes, craft) => {
    const misses = axes.map(({ misclosures }) => projection.series(projection.coordinates(misclosures)));
    return orbits[craft].position.map((value, at) => value + misses[at % 3][Math.floor(at / 3)]);
  });
}

/** The modelled ranging's derivative by time, which is that by the time bias. */
export function rangingSlope({ context, orbits: [a, b] }: ObservedArc): Float64Array {
  const isFine = a instanceof FineOrbit && b instanceof FineOrbit;
  const orbits: OrbitPair = isFine ? [a.fine, b.fine] : [a, b];
  const { values } = modelRanging(context.settings.observable, orbits);
  const [later, earlier] = [SMALL_SHIFT, -SMALL_SHIFT].map((shift) => shifted(values, shift, 1));
  const slope = later.map((value, i) => (value - earlier[i]) / (2 * SMALL_SHIFT * orbits[0].step));
  return isFine ? atEpochs(slope, 1, a.fineness) : slope;
}
