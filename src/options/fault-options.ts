import { FAULT_KINDS, type FaultKind, type FaultRates } from '../simulator/fault-plan.js';
import { RESULT_FILES } from '../store/result-names.js';
import { listOf, numberIn, type OptionSpecs, type OptionValues } from './declare.js';

/** `all` keeps giving the same records for a seed, so it has no jumps. */
const ALL = FAULT_KINDS.filter((kind) => kind !== 'jump');
const USUAL_JUMPS = 2;

export const FAULT_OPTIONS = {
  faults: {
    value: 'list',
    help: `faults in the data, listed in ${RESULT_FILES.faults}: all (but jumps), none, or some of ${FAULT_KINDS.join(', ')}`,
    schema: listOf(FAULT_KINDS, { all: ALL }),
    default: 'none',
  },
  blundersPerDay: {
    value: 'n',
    help: 'blunders, over the three streams',
    schema: numberIn(0, 1000),
    default: 9,
  },
  spikesPerDay: { value: 'n', help: 'spikes of 30 to 300 sigmas', schema: numberIn(0, 1000), default: 24 },
  gapsPerDay: { value: 'n', help: 'gaps, over the three streams', schema: numberIn(0, 100), default: 6 },
  phaseBreaksPerDay: { value: 'n', help: 'phase breaks', schema: numberIn(0, 100), default: 2 },
  duplicatesPerDay: {
    value: 'n',
    help: 'duplicates, over the three streams',
    schema: numberIn(0, 1000),
    default: 6,
  },
  noisySpellsPerDay: {
    value: 'n',
    help: 'spells of 1 to 3 hours with 30 times the noise',
    schema: numberIn(0, 8),
    default: 0.3,
  },
  jumpsPerDay: {
    value: 'n',
    help: `jumps of the range rate by 30 to 300 sigmas, whatever --faults says. By default ${USUAL_JUMPS} if that names them`,
    schema: numberIn(0, 100),
  },
} as const satisfies OptionSpecs;

export function faultRatesOf(options: OptionValues<typeof FAULT_OPTIONS>): FaultRates {
  const rates: Record<FaultKind, number> = {
    blunder: options.blundersPerDay,
    spike: options.spikesPerDay,
    gap: options.gapsPerDay,
    'phase-break': options.phaseBreaksPerDay,
    duplicate: options.duplicatesPerDay,
    'noisy-spell': options.noisySpellsPerDay,
    jump: options.jumpsPerDay ?? USUAL_JUMPS,
  };
  const kinds: FaultKind[] = options.jumpsPerDay ? [...options.faults, 'jump'] : options.faults;
  return Object.fromEntries(kinds.map((kind) => [kind, rates[kind]]));
}
