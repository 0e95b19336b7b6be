// Accelerations that each arc estimates for itself, to take up what the force model lacks. The thesis has none.
import { matrix, type Matrix, scale } from '../../linalg/matrix.js';
import type { ForceModel } from '../../physics/force-model.js';
import { orbitDirections } from '../../physics/orbit-directions.js';
import { followsLight, wanderingWaves } from '../empirical-kinds.js';
import type { EstimatorSettings } from '../problem.js';
import { constantsUnder, type LinearOrbit } from './linear-orbit.js';
import type { OrbitPair, Sensitivity } from './ranging-model.js';

/**
 * What a sphere misses of a real spacecraft is much the same in every arc, so it does not average out. Sigmas that suit one arc
 * would let it bias k2 by more than that one's sigma, and they are taken so many times as large.
 */
const REPEATED = 10;
/** Of the factor on the radiation model. */
const RADIATION_SIGMA = 0.3 * REPEATED;
/** Of that on the Moon's light, which meets other faces than the Sun's. */
const MOONLIGHT_SIGMA = 0.5 * REPEATED;
/** Of each sunlit acceleration, as a fraction of the sunlight's force: what its shape and heat may add. */
const SUNLIT_SIGMA = 0.1 * REPEATED;

/** A force on one spacecraft by epoch, and the change that it makes to the constants of the orbit. */
export interface Perturbation {
  readonly force: Float64Array;
  readonly constants: Float64Array;
}

/** One unknown, in units of its a-priori sigma: how it perturbs A and B. */
type EmpiricalUnknown = readonly (Perturbation | undefined)[];
export type Empirical = readonly EmpiricalUnknown[];

/** An arc is screened several times before most of its perturbations are needed, so each is integrated only then. */
function perturbationOf(orbit: LinearOrbit, force: Float64Array): Perturbation {
  let constants: Float64Array | undefined;
  return {
    force,
    get constants() {
      return (constants ??= constantsUnder(orbit, force));
    },
  };
}

/** The radial, along-track and cross-track directions by epoch. */
function directionsOf({ count, position, velocity }: LinearOrbit): Float64Array[] {
  const directions = [0, 1, 2].map(() => new Float64Array(3 * count));
  for (let at = 0; at < 3 * count; at += 3) {
    orbitDirections(position.subarray(at, at + 3), velocity.subarray(at, at + 3)).forEach((vector, d) =>
      directions[d].set(vector, at),
    );
  }
  return directions;
}

/** A size for each epoch. */
type Amplitude = (epoch: number) => number;

function along(direction: Float64Array, amplitude: Amplitude): Float64Array {
  const force = direction.slice();
  for (let i = 0; 3 * i < force.length; i++) {
    const size = amplitude(i);
    for (let at = 3 * i; at < 3 * i + 3; at++) force[at] *= size;
  }
  return force;
}

/** Along an origin's first radial and along-track directions: the cosine and sine of the angle flown. */
const wavesOf = (radial: Float64Array, origin: readonly Float64Array[]): Amplitude[] =>
  origin
    .slice(0, 2)
    .map(
      (start) => (i) =>
        radial[3 * i] * start[0] + radial[3 * i + 1] * start[1] + radial[3 * i + 2] * start[2],
    );

function ownForces(
  directions: Float64Array[],
  { empirical = [], sigmaEmpirical = 0 }: EstimatorSettings,
): Float64Array[] {
  const track = empirical.includes('along-track') ? [directions[1]] : [];
  const terms = [
    { amplitude: (): number => 1, axes: empirical.includes('constant') ? directions : track },
    ...wavesOf(directions[0], directions).map((amplitude) => ({
      amplitude,
      axes: empirical.includes('once-per-rev') ? directions : track,
    })),
  ];
  return terms.flatMap(({ amplitude, axes }) =>
    axes.map((direction) =>
      along(
        direction.map((value) => sigmaEmpirical * value),
        amplitude,
      ),
    ),
  );
}

/** Cosines over the arc, whose sigmas fall as those of a random walk. The ranging sees only a difference, so one spacecraft has them. */
function wanderingForces({ count, step }: LinearOrbit, track: Float64Array, sigma: number): Float64Array[] {
  return Array.from({ length: wanderingWaves(count * step) }, (_, k) =>
    along(track, (i) => (sigma / Math.max(1, k)) * Math.cos((Math.PI * k * (i + 0.5)) / count)),
  );
}

/** For each of the forces' partials and each spacecraft, by epoch. */
function partialsAlong(
  orbits: OrbitPair,
  start: number,
  model: ForceModel,
  names: readonly string[],
): Float64Array[][] {
  const partials = names.map(() => orbits.map(({ count }) => new Float64Array(3 * count)));
  for (let i = 0, at = 0; i < orbits[0].count; i++, at += 3) {
    model.setTime(start + i * orbits[0].step);
    orbits.forEach(({ position, velocity }, craft) => {
      const state = {
        craft,
        position: position.subarray(at, at + 3),
        velocity: velocity.subarray(at, at + 3),
      };
      names.forEach((name, j) => model.addPartial(name, state, partials[j][craft].subarray(at, at + 3)));
    });
  }
  return partials;
}

/** Radial and along-track, constant and once a revolution, and as strong as the sunlight. Both spacecraft count the angle from one `origin`. */
function sunlitForces(
  directions: Float64Array[],
  origin: Float64Array[],
  sunlight: Float64Array,
): Float64Array[] {
  const strength: Amplitude = (i) =>
    SUNLIT_SIGMA * Math.sqrt(sunlight[3 * i] ** 2 + sunlight[3 * i + 1] ** 2 + sunlight[3 * i + 2] ** 2);
  return [(): number => 1, ...wavesOf(directions[0], origin)].flatMap((amplitude: Amplitude) =>
    directions.slice(0, 2).map((direction) => along(direction, (i) => strength(i) * amplitude(i))),
  );
}

/** The smooth ones, and then those that follow the light. */
export function empiricalUnknowns(
  orbits: OrbitPair,
  start: number,
  model: ForceModel,
  settings: EstimatorSettings,
): EmpiricalUnknown[] {
  const { empirical = [], sigmaEmpirical = 0 } = settings;
  if (empirical.length === 0) return [];
  const directions = orbits.map(directionsOf);
  const alone = (craft: number, force: Float64Array): EmpiricalUnknown =>
    orbits.map((orbit, other) => (other === craft ? perturbationOf(orbit, force) : undefined));
  const unknowns = directions.flatMap((own, craft) =>
    ownForces(own, settings).map((force) => alone(craft, force)),
  );
  if (empirical.includes('wander'))
    unknowns.push(
      ...wanderingForces(orbits[0], directions[0][1], sigmaEmpirical).map((force) => alone(0, force)),
    );
  if (!empirical.some(followsLight)) return unknowns;

  const [sunlight, moonlight] = partialsAlong(orbits, start, model, ['sunlight', 'moonlight']);
  const radiation = sunlight.map((force, craft) =>
    force.map((value, at) => RADIATION_SIGMA * (value + moonlight[craft][at])),
  );
  for (const force of moonlight) scale(force, MOONLIGHT_SIGMA);
  const together = (forces: readonly Float64Array[]): EmpiricalUnknown =>
    forces.map((force, craft) => perturbationOf(orbits[craft], force));
  if (empirical.includes('radiation')) unknowns.push(together(radiation));
  if (empirical.includes('radiation-each'))
    unknowns.push(...radiation.map((force, craft) => alone(craft, force)));
  if (empirical.includes('moonlight')) unknowns.push(...moonlight.map((force, craft) => alone(craft, force)));
  if (empirical.includes('sunlit')) {
    const [a, b] = directions.map((own, craft) => sunlitForces(own, directions[0], sunlight[craft]));
    unknowns.push(...a.map((force, j) => together([force, b[j]])));
  }
  return unknowns;
}

/** Epochs × unknowns: what each does to a quantity. */
export function responsesTo(
  empirical: Empirical,
  sensitivities: readonly (Sensitivity | undefined)[],
  count: number,
): Matrix {
  const responses = matrix(count, empirical.length);
  const { data, stride } = responses;
  empirical.forEach((perturbations, j) =>
    perturbations.forEach((perturbation, craft) => {
      if (!perturbation || !sensitivities[craft]) return;
      const { byConstants, byForce } = sensitivities[craft];
      const { constants, force } = perturbation;
      for (let i = 0; i < count; i++) {
        let sum = data[i * stride + j];
        for (let at = 6 * i; at < 6 * i + 6; at++) sum += byConstants[at] * constants[at];
        for (let at = 3 * i; byForce && at < 3 * i + 3; at++) sum += byForce[at] * force[at];
        data[i * stride + j] = sum;
      }
    }),
  );
  return responses;
}
