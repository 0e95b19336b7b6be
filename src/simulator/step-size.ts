// How long a step of the flight may be, in seconds.
import { surfacePeriod } from '../physics/bodies/facts.js';
import type { GravityField } from '../physics/field.js';
import { degreeRms } from '../physics/spectrum.js';

/** The accelerations in a step's polynomial. */
export const POINTS = 11;
/** A step of h errs by this share of a wave of frequency ω, times (ωh)^POINTS: the Adams-Moulton error constant. */
const ERROR_CONSTANT = 0.00524;
const LONGEST_STEP = 10;
/** Steps to the shortest wave that the field has along an orbit at the surface. */
const STEPS_A_WAVE = 16;
/**
 * m/s RMS in a spacecraft's velocity: a thousandth of GRAIL's ranging noise. At degree 720 and 15 km it gives
 * steps of 0.83 s; halving them changed the range rate by at most 5e-11 m/s in six flights of an hour.
 */
const TOLERANCE = 3e-11;

/** Enough at any height. */
export function stepAtAnyHeight(field: GravityField): number {
  const shortestWave = surfacePeriod(field) / field.degree;
  return Math.min(LONGEST_STEP, shortestWave / STEPS_A_WAVE);
}

/** Enough from `height` metres up, where the short waves have faded. Each degree is taken to run along the track. */
export function stepAbove(field: GravityField, height: number): number {
  const r = field.radius + height;
  const speed = Math.sqrt(field.gm / r);
  const variance = degreeRms(field).reduce((sum, rms, n) => {
    const wave = speed * Math.sqrt(2 * n + 1) * rms * (field.radius / r) ** n;
    return sum + (ERROR_CONSTANT * wave * ((n * speed) / r) ** POINTS) ** 2;
  }, 0);
  return Math.min(LONGEST_STEP, (TOLERANCE / Math.sqrt(variance)) ** (1 / POINTS));
}
