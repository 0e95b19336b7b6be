import type { Arc } from '../../base/records.js';
import { median, rms, sumOfSquares } from '../../base/statistics.js';
import { addScaled } from '../../linalg/matrix.js';
import { FORCE_AND_TENSOR_SIZE as FORCE } from '../../moon/point-mass.js';
import { fillGaps } from './fill-gaps.js';
import { type ArcLayout, arcLayout } from './layout.js';
import { LinearOrbit } from './linear-orbit.js';
import { LocalSystem, type RowGroup } from './local-system.js';
import { Projection } from './projection.js';
import { modelRanging, type OrbitPair, positionSensitivity } from './ranging-model.js';
import { dropSpikes, MIN_FREEDOM, type Spike } from './spikes.js';
import type { Workbench } from './workbench.js';

/** Noise below this is the arithmetic's, not the instrument's. */
export const NOISE_FLOOR = { range: 1e-8, rate: 1e-10, acceleration: 1e-12 } as const;
/** How often the observable is integrated from a force. */
const INTEGRATIONS = { range: 2, rate: 1, acceleration: 0 } as const;
/** The second derivative of gravity by position in a low lunar orbit, 3 GM/r⁴, in 1/(m s²). */
const GRAVITY_CURVATURE = 1.5e-12;
/** Spikes are sought in a narrow band where that is at most this much noisier than the full one. */
const NARROW_BAND_NOISE = 2;
/** A force of this size, in m/s², is more than the Moon's whole field beyond degree 2 can explain. */
const UNEXPLAINED_FORCE = 5e-3;
/** Positions may scatter by this many of their sigmas before an arc is given up. */
const UNEXPLAINED_SIGMAS = 100;
/** In reference radii. The lowest ground is at 0.994. */
const LOWEST_ORBIT = 0.99;
const RANGING_ITERATIONS = 2;

/** No lunar orbit goes through the arc's positions. */
export class UnfitArc extends Error {}

/** What `use` gives, or why the arc is unfit. */
export function unlessUnfit<T>(use: () => T): T | { readonly unfit: string } {
  try {
    return use();
  } catch (error) {
    if (error instanceof UnfitArc) return { unfit: error.message };
    throw error;
  }
}

/** Fits both orbits of an arc to its records in a given field, and screens its ranging. */
export class ArcFit {
  readonly layout: ArcLayout;
  readonly spikes: readonly Spike[];
  /** The ranging noise according to the left-over, which no field of the estimated degree can change. */
  readonly noise: number;
  private orbits: OrbitPair;
  private readonly points: readonly Float64Array[];
  private readonly biases: readonly Float64Array[];
  private readonly positionProjection: Projection;
  private readonly rangingProjection: Projection;

  constructor(
    readonly arc: Arc,
    readonly bench: Workbench,
    private readonly dropsSpikes: boolean = true,
  ) {
    const count = arc.range.length;
    const { missing, biasStarts, positionVectors } = (this.layout = arcLayout(arc, bench.settings));
    this.points = arc.positions!.map((positions) => fillGaps(positions, missing));
    this.biases = biasStarts.map((start, b) => new Float64Array(count).fill(1, start, biasStarts[b + 1]));
    this.positionProjection = new Projection(bench.positionBasis(count, positionVectors), missing);
    this.orbits = this.orbitsNear(this.points);
    this.adjust(this.positionGroups());
    const scatter = this.checkPositions();
    ({ projection: this.rangingProjection, spikes: this.spikes, noise: this.noise } = this.screen());
    this.adjustToRanging(scatter);
  }

  get pair(): OrbitPair {
    return this.orbits;
  }

  /** Ranging first, with the given sigma. */
  system(sigma: number): LocalSystem {
    return new LocalSystem([this.rangingGroup(sigma), ...this.positionGroups()], this.bench.algebra);
  }

  /** The observed positions less their noise. In a poor field they are far nearer the truth than the orbit is. */
  smoothedPositions(craft: number): Float64Array {
    const smoothed = this.orbits[craft].position.slice();
    const projection = new Projection(
      this.bench.positionBasis(smoothed.length / 3, this.layout.positionVectors),
      [],
    );
    for (let axis = 0; axis < 3; axis++) {
      projection
        .series(projection.coordinates(this.positionResiduals(craft, axis)))
        .forEach((value, i) => (smoothed[3 * i + axis] += value));
    }
    return smoothed;
  }

  private orbitsNear(points: readonly Float64Array[]): OrbitPair {
    const { forces: model } = this.bench;
    const count = points[0].length / 3;
    const forces = points.map(() => new Float64Array(FORCE * count));
    const position = new Float64Array(3);
    const force = new Float64Array(FORCE);
    for (let i = 0; i < count; i++) {
      model.setTime(this.arc.time + i * this.arc.step);
      for (let craft = 0; craft < 2; craft++) {
        for (let k = 0; k < 3; k++) position[k] = points[craft][3 * i + k];
        const radius = Math.sqrt(sumOfSquares(position));
        if (!(radius > LOWEST_ORBIT * model.field.radius)) {
          throw new UnfitArc(`a position lies ${Math.round(radius)} m from the centre, inside the Moon`);
        }
        forces[craft].set(model.evaluate(position, force), FORCE * i);
      }
    }
    return [
      new LinearOrbit(points[0], forces[0], this.arc.step),
      new LinearOrbit(points[1], forces[1], this.arc.step),
    ];
  }

  private positionResiduals(craft: number, axis: number): Float64Array {
    const { position, count } = this.orbits[craft];
    const residuals = new Float64Array(count);
    for (let i = 0; i < count; i++) residuals[i] = this.points[craft][3 * i + axis] - position[3 * i + axis];
    return residuals;
  }

  private positionGroups(): RowGroup[] {
    return this.orbits.flatMap((orbit, craft) =>
      [0, 1, 2].map((axis) => ({
        projection: this.positionProjection,
        residuals: this.positionResiduals(craft, axis),
        sensitivities: [0, 1].map((other) =>
          other === craft ? positionSensitivity(orbit, axis) : undefined,
        ),
        sigma: this.bench.settings.sigmaPosition,
      })),
    );
  }

  private rangingResiduals(): Pick<RowGroup, 'residuals' | 'sensitivities'> {
    const { observable } = this.bench.settings;
    const { values, sensitivities } = modelRanging(observable, this.orbits);
    const residuals = values.map((value, i) => this.arc[observable][i] - value);
    // A bias is 1e11 times the noise. Most of it is taken off here, before it meets any rounding.
    for (const bias of this.biases)
      addScaled(
        residuals,
        -median(residuals.filter((value, i) => bias[i] === 1 && !Number.isNaN(value))),
        bias,
      );
    for (const epoch of this.layout.missing) residuals[epoch] = 0;
    return { residuals, sensitivities };
  }

  private rangingGroup(sigma: number): RowGroup {
    return { ...this.rangingResiduals(), projection: this.rangingProjection, sigma, biases: this.biases };
  }

  private adjust(groups: readonly RowGroup[]): void {
    const { qr, observations } = new LocalSystem(groups, this.bench.algebra);
    const { solution } = qr.fit(observations);
    this.orbits.forEach((orbit, craft) => orbit.shift(solution.subarray(6 * craft)));
  }

  /** Returns the RMS distance of the positions from the orbits. */
  private checkPositions(): number {
    const { count, step } = this.orbits[0];
    const squares = this.positionGroups().reduce((sum, { residuals }) => sum + sumOfSquares(residuals), 0);
    const scatter = Math.sqrt(squares / (2 * count));
    // A constant force a leaves a T²/27 RMS from a straight line.
    const limit =
      (UNEXPLAINED_FORCE * (count * step) ** 2) / 27 + UNEXPLAINED_SIGMAS * this.bench.settings.sigmaPosition;
    if (!(scatter < limit))
      throw new UnfitArc(`the positions lie ${Math.round(scatter)} m RMS from the best orbit`);
    return scatter;
  }

  /**
   * The full band needs no gravity solution, but hides spikes at an arc's first and last epochs. Once the field
   * explains the band, a narrow one finds those too.
   */
  private screen(): { projection: Projection; spikes: Spike[]; noise: number } {
    const { settings } = this.bench;
    const floor = NOISE_FLOOR[settings.observable];
    const { residuals } = this.rangingResiduals();
    const project = (cycles: number, spikes: readonly Spike[] = []): Projection =>
      new Projection(
        this.bench.rangingBasis(residuals.length, cycles),
        [...this.layout.missing, ...spikes.map(({ epoch }) => epoch)],
        this.biases.slice(1),
      );
    const noiseOf = (projection: Projection): number =>
      projection.freedom < MIN_FREEDOM
        ? settings.sigmaRanging
        : Math.max(floor, Math.sqrt(sumOfSquares(projection.leftOver(residuals)) / projection.freedom));

    let projection = project(this.layout.cycles);
    if (!this.dropsSpikes) return { projection, spikes: [], noise: noiseOf(projection) };
    let spikes = dropSpikes(projection, residuals, 10 * floor);
    if (noiseOf(project(0, spikes)) < NARROW_BAND_NOISE * noiseOf(projection)) {
      spikes = dropSpikes(project(0), residuals, 10 * floor);
      projection = project(this.layout.cycles, spikes);
    }
    return { projection, spikes, noise: noiseOf(projection) };
  }

  /**
   * Range is not linear in metres of cross-track error, so the point of linearisation should obey the ranging
   * too. But a poor field would let the ranging drag the orbit away, so it weighs less the worse it fits.
   */
  private adjustToRanging(scatter: number): void {
    const { count, step } = this.orbits[0];
    for (let iteration = 0; iteration < RANGING_ITERATIONS; iteration++) {
      const system = this.system(this.noise);
      const misfit = this.noise * Math.max(1, rms(system.qr.fit(system.observations).residuals));
      // What the noise of the positions does to the ranging in second order, through the forces taken there
      const secondOrder =
        GRAVITY_CURVATURE *
        scatter ** 2 *
        ((count * step) / (2 * Math.PI)) ** INTEGRATIONS[this.bench.settings.observable];
      const [ranging, ...positions] = system.groups;
      this.adjust([{ ...ranging, sigma: misfit ** 2 / this.noise }, ...positions]);
      if (iteration === 0 && secondOrder > misfit / 2)
        this.orbits = this.orbitsNear(this.orbits.map(({ position }) => position));
      else if (this.bench.settings.observable !== 'range') return;
    }
  }
}
