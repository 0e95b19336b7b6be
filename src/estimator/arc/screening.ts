import { sumOfSquares } from '../../base/statistics.js';
import { roughnessOf } from '../data-quality.js';
import type { BasisKind } from './context.js';
import type { ObservedArc } from './observations.js';
import { Projection } from './projection.js';
import { dropSpikes, MIN_FREEDOM, type Spike, SPIKE_FLOOR } from './spikes.js';
import { epochVariances, meanSigma, NOISE_FLOOR } from './variances.js';

/** A narrower basis decides on the spikes if it leaves at most this many times the noise. */
const NARROW_NOISE = 2;
/** With weights by height, this fraction of the epochs shows the instrument's noise. */
const QUIET_FRACTION = 1 / 3;

/** The ranging's noise and spikes, from the part that lies outside a band. This needs no gravity solution. */
export class Screening {
  /** Onto the band, without the spikes. */
  projection!: Projection;
  spikes: readonly Spike[] = [];
  noise!: number;
  private weights?: Float64Array;

  /** `sharp` are the series of the arc's own unknowns that no band holds. */
  constructor(
    private readonly observed: ObservedArc,
    private readonly sharp: readonly Float64Array[],
  ) {}

  /** Their mean square is 1, so that the arc's own sigma, which variance components estimate, still gives the mean weight. */
  weighByHeight(misclosures: Float64Array, omitted: Float64Array): void {
    const { context, layout } = this.observed;
    // The instrument shows in the fastest waves, where the omitted field is weakest. They are the same in every pass.
    const plain = new Projection(context.plainBasis(omitted.length, layout), layout.missing, this.sharp);
    const limit = omitted.toSorted()[Math.floor(QUIET_FRACTION * omitted.length)];
    const isQuiet = (i: number): boolean => plain.observed[i] === 1 && omitted[i] <= limit;
    const quiet = plain.outOfBand(misclosures).map((value, i) => (isQuiet(i) ? value : NaN));
    const noise = (plain.freedom < MIN_FREEDOM ? 0 : roughnessOf(quiet)) || context.settings.sigmaRanging;
    const variances = epochVariances(Math.max(this.floor, noise) ** 2, omitted);
    const sigma = meanSigma(variances);
    this.weights = variances.map((variance) => sigma / Math.sqrt(variance));
  }

  /** The search misses spikes at an arc's first and last epochs, which the band absorbs. */
  screenFullBand(misclosures: Float64Array): void {
    this.projection = this.project({ cycles: this.observed.layout.cycles });
    if (this.observed.dropsSpikes) this.spikes = this.dropSpikes(this.projection, misclosures);
    this.measureNoise(misclosures);
  }

  /** Once field and orbits explain the band, a narrower basis finds those too. The narrowest that will do decides. */
  screenNarrowly(misclosures: Float64Array): void {
    const { positionVectors, cycles } = this.observed.layout;
    const limit = NARROW_NOISE * this.noise;
    // In an arc too short to show its noise, one spike swamps the median. The given sigma stands in.
    const ceiling = this.projection.freedom < MIN_FREEDOM ? limit : Infinity;
    for (const kind of [{ polynomials: positionVectors }, { cycles: 0 }]) {
      const narrow = this.project(kind);
      const spikes = this.dropSpikes(narrow, misclosures, ceiling);
      if (narrow.freedom < MIN_FREEDOM || !(this.noiseOf(narrow, misclosures) < limit)) continue;
      if (spikes.length + this.spikes.length === 0) return;
      this.spikes = spikes;
      this.projection = this.project({ cycles }, spikes);
      return this.measureNoise(misclosures);
    }
  }

  measureNoise(misclosures: Float64Array): void {
    this.noise = this.noiseOf(this.projection, misclosures);
  }

  private get floor(): number {
    return NOISE_FLOOR[this.observed.context.settings.observable];
  }

  private project(kind: BasisKind, spikes: readonly Spike[] = []): Projection {
    const { arc, context, layout } = this.observed;
    const { basis, whitener } = context.whitenedBasis(arc.range.length, arc.step, kind, this.weights);
    return new Projection(
      basis,
      [...layout.missing, ...spikes.map(({ epoch }) => epoch)],
      this.sharp,
      whitener,
    );
  }

  private dropSpikes(projection: Projection, misclosures: Float64Array, ceiling?: number): Spike[] {
    const test = {
      freedom: () => projection.freedom,
      sizes: () => projection.errorSizes(misclosures),
      drop: (epoch: number) => projection.drop(epoch),
    };
    return dropSpikes(test, SPIKE_FLOOR * this.floor, ceiling);
  }

  private noiseOf(projection: Projection, misclosures: Float64Array): number {
    if (projection.freedom < MIN_FREEDOM) return this.observed.context.settings.sigmaRanging;
    return Math.max(
      this.floor,
      Math.sqrt(sumOfSquares(projection.outOfBand(misclosures)) / projection.freedom),
    );
  }
}
