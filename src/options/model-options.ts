import { TWINS } from '../estimator/system/matrix-free/twins.js';
import { STREAMING_DEGREE } from '../estimator/driver/schedule.js';
import { EMPIRICAL_KINDS } from '../estimator/empirical-kinds.js';
import { PARAMETER_NAMES } from '../estimator/unknowns.js';
import { MAX_FIELD_DEGREE } from '../physics/field.js';
import { integerIn, listOf, numberIn, oneOf, type OptionSpecs, text, toggle } from './declare.js';
import { FORCE_OPTIONS } from './force-options.js';

export const MODEL_OPTIONS = {
  degree: {
    value: 'n',
    help: 'highest degree estimated',
    schema: integerIn(2, MAX_FIELD_DEGREE),
    default: 60,
  },
  prior: {
    value: 'file',
    help: 'the a-priori field, whose radius and (unless estimated) GM the solution keeps. By default GM and degree 2 only',
    schema: text,
    isPath: true,
  },
  priorDegree: {
    value: 'n',
    help: "highest degree taken from the prior. By default the file's",
    schema: integerIn(0, MAX_FIELD_DEGREE),
  },
  gradientDegree: {
    value: 'n',
    help: 'highest degree in the gradient tensor. By default that of the forces',
    schema: integerIn(0, MAX_FIELD_DEGREE),
  },
  ...FORCE_OPTIONS,
  estimate: {
    value: 'list',
    help: `further unknowns: ${PARAMETER_NAMES.join(', ')}`,
    schema: listOf(PARAMETER_NAMES),
    default: [],
  },
  timeBias: {
    value: 's',
    help: 'the true time of a ranging record less its tag',
    schema: numberIn(-60, 60),
    default: 0,
  },
  empirical: {
    value: 'list',
    help: `accelerations that each arc estimates for itself: ${EMPIRICAL_KINDS.join(', ')}. along-track is the first two in that direction alone, and wander slow waves along it. The last four correct the radiation model: a factor for both spacecraft, one each, one each on moonlight alone, and pushes in sunlight`,
    schema: listOf(EMPIRICAL_KINDS),
    default: [],
  },
  sigmaEmpirical: {
    value: 'm/s²',
    help: "a-priori sigma of constant, once-per-rev, along-track and wander's slowest wave",
    schema: numberIn(1e-13, 1e-3),
    default: 1e-8,
  },
  whiten: {
    help: 'weight later passes by the noise spectrum of the ranging residuals',
    schema: toggle,
    default: false,
  },
  sigmaPosition: {
    value: 'm',
    help: 'sigma of a position coordinate',
    schema: numberIn(1e-4, 1e5),
    default: 10,
  },
  sigmaRanging: {
    value: 'x',
    help: 'a-priori sigma of the ranging observable, SI',
    schema: numberIn(1e-13, 1e3),
    default: 1e-6,
  },
  weights: {
    value: 'kind',
    help: "vce estimates each arc's ranging noise; height also weights each epoch by the unmodelled higher degrees' effect there; fixed keeps --sigma-ranging",
    schema: oneOf(['vce', 'height', 'fixed']),
    default: 'vce',
  },
  passes: {
    value: 'n',
    help: 'most passes over the data; the streaming one counts only for the dense solver. By default until converged',
    schema: integerIn(1, 100),
  },
  kaula: {
    value: 'when',
    help: "whether Kaula's rule holds the final solution: auto, on or off",
    schema: oneOf(['auto', 'on', 'off']),
    default: 'auto',
  },
  kaulaFrom: {
    value: 'n',
    help: "lowest degree that Kaula's rule holds in the final solution. By default all",
    schema: integerIn(2, MAX_FIELD_DEGREE),
  },
  solver: {
    value: 'kind',
    help: 'dense factors the normal matrix; iterative needs none, and reaches higher degrees; auto chooses',
    schema: oneOf(['auto', 'dense', 'iterative']),
    default: 'auto',
  },
  streamingDegree: {
    value: 'n',
    help: 'highest --degree at which the iterative solver also keeps a normal matrix, which speeds up its iterations',
    schema: integerIn(2, STREAMING_DEGREE),
    default: STREAMING_DEGREE,
  },
  errorDraws: {
    value: 'n',
    help: 'most twins, the random fields that the iterative solver recovers beside the real one to learn its errors',
    schema: integerIn(TWINS.least, TWINS.most),
    default: TWINS.most,
  },
} as const satisfies OptionSpecs;
