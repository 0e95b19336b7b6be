// The reasons, from the run alone, why a final field or its errors may be wrong. docs/trust.md explains each.
import type { Doubt } from '../../base/doubt.js';
import { UNITS } from '../../base/records.js';
import { median } from '../../base/statistics.js';
import { bodyOf } from '../../physics/bodies/index.js';
import { kaulaSigma, selenoidRms } from '../../physics/spectrum.js';
import { NOISE_FLOOR } from '../arc/variances.js';
import type { Ending, FinalState } from '../driver/state.js';
import type { HeldTest } from '../held-parameters.js';
import { parameterValues, type Problem } from '../problem.js';
import { mixedSamplingDoubt } from '../sampling-doubt.js';
import type { Solution } from '../solution.js';
import { DegreeBands } from '../system/matrix-free/degree-bands.js';
import type { ArcVariance } from '../system/normal-system.js';
import type { Unknowns } from '../unknowns.js';
import { loudestOctave, octavesOf } from './residual-colour.js';

export interface Evidence {
  readonly problem: Problem;
  readonly unknowns: Unknowns;
  readonly state: FinalState;
  readonly solution: Solution;
  readonly arcs: readonly ArcVariance[];
  /** How many more were given, but had no orbit. */
  readonly unfit: number;
  readonly held?: readonly HeldTest[];
  /** For each unknown, the share that the data give. Without it the errors have allowed for a poor prior. */
  readonly resolution?: Float64Array;
}

/** Each limit lies where the errors would be off by about a factor of two, and far beyond the chance of a sound run. */
const LIMITS = {
  sigma0: { least: 0.5, most: 1.5 },
  /** The residuals over the noise; with `--whiten` slow noise is allowed for. */
  residuals: { white: 1.5, whitened: 5 },
  colour: { power: 1.5, sigmas: 4 },
  positions: 1.5,
  unfitShare: 0.2,
  /** Fewer will do if freeing the parameter would move the field by more than its error. */
  heldSigmas: { any: 5, harmful: 3.3 },
  timesKaula: 2,
  holdOut: 2,
} as const;
/** In noise floors. Residuals below it are the rounding of the arithmetic. */
const ROUNDING = 30;
/** So many coefficients' worth of chance is allowed for in a band's correction. */
const FEW_COEFFICIENTS = 5;

const rounded = (value: number, digits: number = 2): string => {
  const short = Number(value.toPrecision(digits));
  return short !== 0 && (Math.abs(short) < 1e-3 || Math.abs(short) >= 1e5)
    ? short.toExponential()
    : String(short);
};

const ENDINGS: Readonly<Record<Exclude<Ending, 'converged'>, string>> = {
  'pass-limit':
    'Repeat the command with a higher --passes, which goes on from here, or start from a better --prior',
  'iteration-limit':
    'A solve ran out of iterations while its error was still falling. Try a lower --degree, or more days',
  breakdown:
    'A solve broke down, since its equations are singular to rounding. Try --kaula on, or a lower --degree',
};

function notConverged({ state: { ending, pass, lastStep } }: Evidence): string | undefined {
  if (ending === 'converged') return undefined;
  const step =
    lastStep === undefined
      ? "the arcs' weights were still changing"
      : `the last moved the field by ${rounded(lastStep)} formal sigmas RMS`;
  return `The passes have not converged after ${pass}: ${step}. ${ENDINGS[ending]}.`;
}

export function sigma0Doubt(sigma0: number, isFixed: boolean): string | undefined {
  if (sigma0 > LIMITS.sigma0.least && sigma0 < LIMITS.sigma0.most) return undefined;
  const advice = isFixed
    ? 'Correct --sigma-ranging and --sigma-position, or use --weights vce'
    : 'Check --sigma-position and --sigma-empirical';
  return `sigma0 is ${rounded(sigma0)}, not 1: the records fit ${sigma0 > 1 ? 'worse' : 'better'} than their weights say. The errors are scaled by it, which is right only if ranging and positions are off alike. ${advice}.`;
}

/** The streaming pass's residuals are those in the prior. */
const showsFit = ({ state }: Evidence): boolean => state.ending === 'converged' || state.passesSolved > 1;

function residuals(evidence: Evidence): string | undefined {
  const { observable, whiten, weights, degree } = evidence.problem.settings;
  const arcs = evidence.arcs.filter(({ fitness }) => fitness?.noise);
  const residual = median(arcs.map(({ fitness }) => fitness!.residual));
  if (!showsFit(evidence) || !(residual > ROUNDING * NOISE_FLOOR[observable])) return undefined;
  const ratio = median(arcs.map(({ fitness }) => fitness!.residual / fitness!.noise));
  const loud = whiten ? undefined : loudestOctave(octavesOf(arcs), LIMITS.colour.power, LIMITS.colour.sigmas);
  const findings = [
    ratio > LIMITS.residuals[whiten ? 'whitened' : 'white'] &&
      `are ${rounded(ratio)} times the noise of their fastest waves (${rounded(residual)} ${UNITS[observable]} in the median arc)`,
    loud &&
      `are not white: waves of about ${rounded(loud.period, 1)} s have ${rounded(loud.power)} times their share of the power`,
  ].filter(Boolean);
  if (findings.length === 0) return undefined;
  const remedies = [
    `a --degree above ${degree}`,
    weights !== 'height' && '--weights height',
    'more --forces',
    '--empirical',
    !whiten && '--whiten',
  ];
  return `The ranging residuals ${findings.join(', and ')}. So degrees or forces are missing, or the noise is coloured, and part of that has gone into the field. Try ${remedies
    .filter(Boolean)
    .join(', ')
    .replace(/, ([^,]*)$/, ' or $1')}.`;
}

function positions(evidence: Evidence): string | undefined {
  const { arcs, unfit, problem } = evidence;
  const sum = (name: 'squares' | 'rows'): number =>
    arcs.reduce((total, { fitness }) => total + (fitness?.positions[name] ?? 0), 0);
  const misfit = Math.sqrt(sum('squares') / sum('rows'));
  const advice = "Check the orbits' frame, units and time scale, and the prior's GM";
  if (showsFit(evidence) && misfit > LIMITS.positions)
    return `The positions lie ${rounded(misfit)} times as far from the fitted orbits as --sigma-position ${problem.settings.sigmaPosition} allows. ${advice}, or raise --sigma-position. Missing degrees or forces can also drag the orbits away.`;
  return unfit > LIMITS.unfitShare * (unfit + arcs.length)
    ? `No orbit goes through the positions of ${unfit} of ${unfit + arcs.length} arcs, so those of the others are suspect too. ${advice}.`
    : undefined;
}

const HELD = { gm: ['GM', ' m³/s²'], k2: ['k2', ''], 'time-bias': ['The time bias', ' s'] } as const;

/** Only the strongest is named, since one wrong value lets the others seem wrong too. */
function parameter({
  problem,
  unknowns,
  state,
  arcs,
  solution: { field },
  held = [],
}: Evidence): string | undefined {
  const sigmasOf = ({ gradient, curvature }: HeldTest): number =>
    Math.abs(gradient) / Math.sqrt(curvature) / state.sigma0;
  const [test] = held.toSorted((a, b) => sigmasOf(b) - sigmasOf(a));
  // Coloured residuals hold fewer independent values than their number.
  const colour =
    problem.settings.whiten || state.passesSolved < 2
      ? 1
      : Math.max(1, ...octavesOf(arcs).map(({ power }) => power));
  if (!test) return undefined;
  const { name, gradient, curvature, likeness } = test;
  const [[title, unit], change] = [HELD[name as keyof typeof HELD], gradient / curvature];
  const effect = Math.abs(change) * selenoidRms(unknowns.toCoefficients(likeness), problem.prior.radius);
  const matters = effect > selenoidRms(field.errors!, field.radius);
  if (!(sigmasOf(test) > LIMITS.heldSigmas[matters ? 'harmful' : 'any'] * Math.sqrt(colour)))
    return undefined;
  return `${title} is held at ${rounded(parameterValues(problem)[name], 10)}${unit}, but the data would ${change > 0 ? 'raise' : 'lower'} it by ${rounded(Math.abs(change))}, which is ${rounded(sigmasOf(test))} sigmas, and would move the ${bodyOf(problem.settings).geoid} by ${rounded(effect)} m RMS. Add ${name} to --estimate.`;
}

function poorPrior({ problem: { settings }, unknowns, state, resolution }: Evidence): string | undefined {
  if (!state.constrained || !resolution) return undefined;
  const [body, bands] = [bodyOf(settings), new DegreeBands(unknowns)];
  const inSigmas = Float64Array.from(unknowns.coefficients, ({ n }, i) =>
    n < (settings.kaulaFrom ?? 0) ? 0 : state.correction[i] / kaulaSigma(body, n),
  );
  const expected = bands.meanSquares([resolution.map((share) => Math.sqrt(Math.max(0, share)))]);
  const ratio = Math.max(
    ...bands
      .meanSquares([inSigmas])
      .map((squares, band) => Math.sqrt(squares / (expected[band] + FEW_COEFFICIENTS))),
  );
  return ratio > LIMITS.timesKaula
    ? `The correction to the prior is ${rounded(ratio)} times what Kaula's rule expects, yet the rule holds the field where the data are weak, and gives its errors there. Try a better --prior, more days, or a lower --degree.`
    : undefined;
}

/** A free solution forgets its prior, but for the degrees above its own. */
function doubtedPrior({ problem: { prior, settings }, state }: Evidence): string | undefined {
  const kinds = [...new Set(prior.doubts?.map(({ kind }) => kind))];
  return kinds.length > 0 && (state.constrained || prior.degree > settings.degree)
    ? `The field rests in part on the prior ${prior.name}, which has doubts of its own: ${kinds.join(', ')}. Try another --prior.`
    : undefined;
}

function holdOut({ solution: { holdOut: found } }: Evidence): string | undefined {
  return found && found.ratio > LIMITS.holdOut
    ? `The ${found.arcs} held-out arcs are predicted ${rounded(found.ratio)} times worse than the errors promise, so those are too small by at least as much. Try a higher --degree, or a better --prior.`
    : undefined;
}

function sampling({ problem: { settings }, arcs }: Evidence): string | undefined {
  const text = mixedSamplingDoubt(
    arcs.map(({ step }) => step),
    settings,
    bodyOf(settings),
  );
  return text && `${text[0].toUpperCase()}${text.slice(1)}.`;
}

const unchecked = ({ arcs, held }: Evidence): string | undefined =>
  held && arcs.every(({ fitness }) => fitness)
    ? undefined
    : 'An earlier version made the passes, and kept too little to test the residuals, the positions and the held parameters. Replay the run into another --out.';

/** By kind. A cause comes before the symptoms that it may have. */
const CHECKS: readonly (readonly [string, (evidence: Evidence) => string | undefined])[] = [
  ['not-converged', notConverged],
  ['positions', positions],
  ['parameter', parameter],
  ['sampling', sampling],
  ['residuals', residuals],
  ['sigma0', ({ state, problem }) => sigma0Doubt(state.sigma0, problem.settings.weights === 'fixed')],
  ['prior', poorPrior],
  ['prior', doubtedPrior],
  ['hold-out', holdOut],
  ['unchecked', unchecked],
];

export const doubtsOf = (evidence: Evidence): Doubt[] =>
  CHECKS.flatMap(([kind, check]) => {
    const text = check(evidence);
    return text === undefined ? [] : { kind, text };
  });
