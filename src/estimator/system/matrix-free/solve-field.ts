import { less } from '../../../linalg/matrix.js';
import { constraintSquares } from '../../constraint.js';
import { type Accuracy, type Adjustment, stepInSigmas, type Stop } from '../normal-system.js';
import { type Iterate, MAX_ITERATIONS, SMALL_SYSTEM } from './conjugate-gradients.js';
import type { JointSolve, Member } from './joint-solve.js';
import { changeInErrors, type LevellingRule, watchLevelling } from './levelling.js';
import type { Twins } from './twins.js';

/**
 * In variances: the squares that a solve which may be the last leaves to gain. What is left lies in a few weak
 * directions, so among many unknowns it errs by several sigmas while its RMS looks small.
 */
const LAST_SQUARES = 16;
const LEVELLED: LevellingRule = { iterations: 20, fall: 0.03, move: 0.25 };
/** On sparse tracks the lowest degrees creep on for ever. Their error no longer matters below this fraction of the whole. */
const NEGLIGIBLE = 0.08;
/** The preconditioner cannot see the gaps between tracks, so the gain of this last part of the iterations must be small too. */
const RECENT = 0.2;
/** The twins' errors may have so many times the preconditioner's variances before that is distrusted. Omitted degrees and the spacing of a month's tracks do as much. */
const USUAL_UNDERRATING = 300;
/** The twins' noise is mended if their σ₀ differs from the real one by more than this |ln|, and at most so often. */
const NOISE_MATCH = { change: 0.1, rounds: 2 } as const;

export interface FieldTask extends Accuracy {
  /** Of the arcs' rows at the point of linearisation. */
  readonly squares: number;
  readonly twins: Twins;
  /** Whether the tracks lie too far apart for the degree. */
  readonly isSparse?: boolean;
  /** What the solve began with. It is kept current. */
  readonly noise: { factor: number };
}

/** Yields the start, and then each iteration: a step for the real solution, and one for each twin that needs it. */
export async function* solveField(solve: JointSolve, task: FieldTask): AsyncGenerator<Adjustment> {
  const { tolerance, reduction, mayBeLast, twins, noise } = task;
  const { solver, real, equations } = solve;
  const { point, constraint } = equations;
  const size = point.length;
  const limit = mayBeLast ? Math.min(tolerance, Math.sqrt(LAST_SQUARES / size)) : tolerance;
  const gainBefore = task.squares + constraintSquares(constraint, point) - real.firstSquares;
  const negligible = task.isSparse ? NEGLIGIBLE : 0;
  const gains: number[] = [];
  let iteration = 0;

  const adjustment = (stop?: Stop): Adjustment => ({
    correction: real.iterate.x.slice(),
    sigma0: solve.sigma0(),
    gain: Math.max(0, gainBefore + real.iterate.gain),
    gainToGo: real.iterate.gainToGo,
    redundancyRatio: solve.redundancy / equations.redundancy,
    iteration,
    stop,
    ...(stop === 'levelled' && {
      stepInErrors: changeInErrors(twins, less(real.iterate.x, point), negligible),
    }),
  });
  const inSigmas = (gain: number): number => stepInSigmas(gain, size, solve.sigma0());

  // It takes the step to go for smaller by about as much as it takes the errors.
  const expected = twins.bands.meanSquares([equations.preconditioner.variances.map(Math.sqrt)]);
  let distrust = 1;
  function renewDistrust(): void {
    const ratios = twins
      .errorSquares()
      .map((squares, band) => squares / (expected[band] * noise.factor ** 2));
    distrust = Math.max(1, Math.max(...ratios) / USUAL_UNDERRATING);
  }

  // The weakest direction comes last, and may hold most of the error. A small system can afford them all.
  const needsAllDirections = (): boolean =>
    mayBeLast && size <= SMALL_SYSTEM && distrust > 1 && solver.steps < size;

  function isSolved({ gain, gainToGo }: Iterate): boolean {
    const earlier = gains[Math.min(gains.length - 2, Math.floor((1 - RECENT) * gains.length))];
    return inSigmas(distrust * gainToGo) < limit && (!mayBeLast || inSigmas(gain - earlier) < tolerance);
  }
  const isTwinSolved = ({ gainToGo }: Iterate): boolean =>
    iteration > 0 && !needsAllDirections() && inSigmas(distrust * gainToGo) < tolerance;

  async function* iterations(): AsyncGenerator<Adjustment, Stop> {
    const hasLevelled = watchLevelling(twins, real.iterate.x, { ...LEVELLED, negligible });
    for (let open: Member[] = solve.twins; iteration < MAX_ITERATIONS;) {
      renewDistrust();
      const stillOpen: Member[] = [];
      for (const twin of open)
        if ((await solve.advance(twin, isTwinSolved)) === 'stepped') stillOpen.push(twin);
      open = stillOpen;
      gains.push(real.iterate.gain);
      // No twin may get further than the real solution.
      const outcome = await solve.advance(real, (iterate) => open.length === 0 && isSolved(iterate));
      if (outcome !== 'stepped' && (outcome === 'breakdown' || open.length === 0)) return outcome;
      iteration++;
      const isReduced = distrust * real.iterate.gainToGo < reduction ** 2 * real.iterate.gain;
      // After a small step there may be no other pass, so the twins must finish.
      if (isReduced && (!mayBeLast || inSigmas(real.iterate.gain) > 1)) return 'reduced';
      if (hasLevelled() && size > SMALL_SYSTEM) return 'levelled';
      yield adjustment();
    }
    return 'iteration-limit';
  }

  yield adjustment();
  let stop = yield* iterations();
  for (
    let round = 0;
    mayBeLast && round < NOISE_MATCH.rounds && ['converged', 'levelled'].includes(stop);
    round++
  ) {
    // From a cold start the twins' squares have lost their digits.
    await solve.useTwins(twins, noise.factor);
    const ratio = solve.misfitRatio;
    if (!(Math.abs(Math.log(ratio)) > NOISE_MATCH.change)) break;
    noise.factor *= ratio;
    await solve.useTwins(twins, noise.factor);
    stop = yield* iterations();
  }
  yield adjustment(stop);
}
