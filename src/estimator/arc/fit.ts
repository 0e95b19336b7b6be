// Fits both orbits of an arc to its records in a given field, for r₀ and ρ₀ of equation 5.32, and screens its ranging.
import type { Arc } from '../../base/records.js';
import { rms, sumOfSquares } from '../../base/statistics.js';
import { unknownsOfLight } from '../empirical-kinds.js';
import { arcSystem } from './arc-system.js';
import { type CompressedSystem, compressedSystems, positionGroups, rangingResiduals } from './compression.js';
import type { ArcContext } from './context.js';
import { type Empirical, empiricalUnknowns, responsesTo } from './empirical.js';
import { fillGaps } from './fill-gaps.js';
import { IntegrationErrors } from './integration-errors.js';
import { arcLayout } from './layout.js';
import { shifted } from './nodes.js';
import { type ObservedArc, rangingSeries } from './observations.js';
import { omissionVariances } from './omission.js';
import { orbitsAlong, orbitsNear } from './orbits.js';
import { type OrUnfit, type Residuals, UnfitArc, unlessUnfit } from './outcome.js';
import { Projection } from './projection.js';
import { INTEGRATIONS } from './ranging-model.js';
import { Screening } from './screening.js';
import { NOISE_FLOOR } from './variances.js';

/** Positions may scatter by this many of their sigmas before an arc is given up. */
const UNEXPLAINED_SIGMAS = 100;
/** The integration may leave this fraction of what the orbits leave of the ranging. */
const TOLERATED_FRACTION = 0.1;
/** In noise floors: a fine grid is cut for a ranging at least this good, which is GRAIL's best. */
const BEST_NOISE = 300;
/** One does at 5 s. At a minute the first orbits are metres off. */
const MAX_FINE_ROUNDS = 4;
/** m RMS: how far an orbit moves from the points of its forces in such a round, and how far it may in the last. */
const USUAL_MOVE = 0.3;
const MAX_MOVE = 1;

export interface OrbitFit extends ObservedArc {
  readonly empirical: Empirical;
}

export interface ArcFit extends OrbitFit {
  readonly screening: Screening;
}

/** With the empirical accelerations, and the given sigma of the ranging. */
export const systemOf = (fit: ArcFit, sigma: number): CompressedSystem =>
  compressedSystems(fit, fit.screening.projection, fit.empirical)(sigma);

/** Moves the orbits' constants to the system's solution. */
function adjust({ orbits }: ObservedArc, { qr, misclosures }: CompressedSystem): void {
  const { solution } = qr.fit(misclosures);
  orbits.forEach((orbit, craft) => orbit.shift(solution.subarray(6 * craft)));
}

function observe(arc: Arc, context: ArcContext, dropsSpikes: boolean, bandDegree?: number): ObservedArc {
  const { timeBias = 0 } = context.settings;
  const layout = arcLayout(arc, context.settings, bandDegree);
  const start = arc.time + timeBias;
  const points = arc.positions!.map((positions) =>
    shifted(fillGaps(positions, layout.missing), (timeBias - (arc.lead ?? 0)) / arc.step, 3),
  );
  const basis = context.positionBasis(arc.range.length, layout.positionVectors);
  const positionProjection = new Projection(basis, layout.missing);
  const orbits = orbitsNear(context.forces, points, start, arc.step);
  return { arc, context, layout, start, points, positionProjection, orbits, dropsSpikes };
}

/** Returns the RMS distance of the positions from the orbits. Throws if no missing force can explain it. */
function adjustToPositions(fit: ObservedArc): number {
  const { forces, settings } = fit.context;
  const [{ count, step }] = fit.orbits;
  adjust(fit, arcSystem(positionGroups(fit)));
  const misses = fit.orbits.map(({ position }, craft) =>
    position.map((one, at) => one - fit.points[craft][at]),
  );
  const scatter = Math.sqrt((sumOfSquares(misses[0]) + sumOfSquares(misses[1])) / (2 * count));
  // A constant force a leaves a T²/27 RMS from a straight line.
  const limit =
    (forces.sky.body.limits.unexplainedForce * (count * step) ** 2) / 27 +
    UNEXPLAINED_SIGMAS * settings.sigmaPosition;
  if (!(scatter < limit))
    throw new UnfitArc(`the positions lie ${Math.round(scatter)} m RMS from the best orbit`);
  return scatter;
}

/** With the empirical unknowns and the screening for the orbits as they are now. */
function screened(fit: ObservedArc): ArcFit {
  const { orbits, layout } = fit;
  const { forces, settings } = fit.context;
  const [{ count }] = orbits;
  const empirical = empiricalUnknowns(orbits, fit.start, forces, settings);
  const { misclosures, sensitivities } = rangingSeries(fit);
  // Neither a new bias nor the edge of the shadow is band-limited.
  const sharp = [
    ...layout.biases.slice(1).map(({ from, to }) => new Float64Array(count).fill(1, from, to)),
    ...empirical
      .slice(empirical.length - unknownsOfLight(settings.empirical))
      .map((unknown) => responsesTo([unknown], sensitivities, count).data),
  ];
  const screening = new Screening(fit, sharp);
  if (settings.weights === 'height' && fit.dropsSpikes) {
    const known = Math.max(settings.degree, forces.field.degree);
    screening.weighByHeight(
      misclosures,
      omissionVariances(orbits, forces.sky.body, known, settings.observable),
    );
  }
  screening.screenFullBand(misclosures);
  return { ...fit, empirical, screening };
}

/** The ranging's sigma, and more by as much as the arc's own unknowns fail to explain its band. */
const misfitOf = ({ groups, qr, misclosures }: CompressedSystem): number =>
  groups[0].sigma * Math.max(1, rms(qr.fit(misclosures).residuals));

/**
 * Range is not linear in metres of cross-track error, so the point of linearisation should obey the ranging too. But a
 * poor field would let the ranging drag the orbit away, so it weighs less the worse it fits. Returns that misfit.
 */
function adjustToRanging(fit: ArcFit): number {
  const { noise, projection } = fit.screening;
  const systemAt = compressedSystems(fit, projection);
  const misfit = misfitOf(systemAt(noise));
  adjust(fit, systemAt(misfit ** 2 / noise));
  return misfit;
}

function integratedFinely(first: ArcFit, errors: IntegrationErrors, firstMisfit: number): ArcFit {
  const { forces, settings } = first.context;
  const best = BEST_NOISE * NOISE_FLOOR[settings.observable];
  let fit = first;
  for (let round = 0, misfit = firstMisfit; round < MAX_FINE_ROUNDS; round++) {
    const tolerance = TOLERATED_FRACTION * Math.min(misfit, best);
    const fineness = errors.finenessFor(tolerance / 2);
    const interpolates = errors.ofInterpolatedTensor * USUAL_MOVE < tolerance;
    const orbits = orbitsAlong(forces, fit.orbits, fit.start, fineness, interpolates);
    // The earlier errors would pass for noise and spikes.
    fit = screened({ ...fit, orbits });
    adjustToRanging(fit);
    // In forces of a higher degree than the band's, so would the errors of the constants.
    fit.screening.measureNoise(rangingSeries(fit).misclosures);
    misfit = adjustToRanging(fit);
    const move = Math.max(...orbits.map(({ distanceFromPoints }) => distanceFromPoints));
    const left = errors.onFineGrid(fineness) + (interpolates ? errors.ofInterpolatedTensor * move : 0);
    if (move < MAX_MOVE && left < TOLERATED_FRACTION * misfit) break;
  }
  return fit;
}

/** Takes the forces again, along the fitted orbits, where those at the observed positions would show in the misfit. */
function fitToRanging(first: ArcFit, scatter: number): ArcFit {
  const { forces, settings, spectrum } = first.context;
  const { noise, projection } = first.screening;
  const [{ count, step }] = first.orbits;
  const firstMisfit = adjustToRanging(first);
  const errors = new IntegrationErrors(spectrum, forces.field.radius, first.orbits, settings.observable);
  // What the noise of the positions does to the ranging in second order, through the forces taken there
  const secondOrder =
    Math.hypot(forces.sky.body.limits.gravityCurvature, errors.curvature) *
    scatter ** 2 *
    ((count * step) / (2 * Math.PI)) ** INTEGRATIONS[settings.observable];
  // The misfits below which each shows
  const [forQuadrature, forSecondOrder] = [errors.atEpochs / TOLERATED_FRACTION, 2 * secondOrder];
  // The first misfit also holds what is not linear in the ranging, which can hide them.
  const isInDoubt = [forQuadrature, forSecondOrder].some((limit) => limit > noise && limit <= firstMisfit);
  const secondMisfit = isInDoubt ? misfitOf(compressedSystems(first, projection)(noise)) : Infinity;
  const misfit = Math.min(firstMisfit, secondMisfit);
  if (misfit < forQuadrature) return integratedFinely(first, errors, misfit);
  const fitted = first.orbits.map(({ position }) => position);
  const fit =
    misfit < forSecondOrder ? { ...first, orbits: orbitsNear(forces, fitted, first.start, step) } : first;
  if (fit !== first || settings.observable === 'range') adjustToRanging(fit);
  return fit;
}

/** In the band of the unknowns' degree, or of `bandDegree`. Throws `UnfitArc` if no orbit goes through the positions. */
export function fitArc(arc: Arc, context: ArcContext, dropsSpikes: boolean, bandDegree?: number): ArcFit {
  const observed = observe(arc, context, dropsSpikes, bandDegree);
  const scatter = adjustToPositions(observed);
  const fit = fitToRanging(screened(observed), scatter);
  if (dropsSpikes) fit.screening.screenNarrowly(rangingSeries(fit).misclosures);
  return fit;
}

/**
 * To the positions alone, with their RMS distance from the orbits, in m. The forces stay at the observed positions, so the
 * ranging is linear in the field however poor that is.
 */
export function fitToPositions(
  arc: Arc,
  context: ArcContext,
  bandDegree: number,
): OrbitFit & { readonly scatter: number } {
  const fit = observe(arc, context, false, bandDegree);
  const scatter = adjustToPositions(fit);
  const empirical = empiricalUnknowns(fit.orbits, fit.start, context.forces, context.settings);
  return { ...fit, empirical, scatter };
}

/** With the a-priori weights and no spike screen, so that all models are judged on the same records. */
export const arcResiduals = (context: ArcContext, arc: Arc): OrUnfit<Residuals> =>
  unlessUnfit(() => rangingResiduals(systemOf(fitArc(arc, context, false), context.settings.sigmaRanging)));
