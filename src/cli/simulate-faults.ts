// The simulator's faults as options, and as a file.
import { z } from 'zod';
import { type Observable, UNITS } from '../base/records.js';
import { csvRow } from '../formats/csv.js';
import { type Fault, FAULT_KINDS, type FaultKind, type FaultRates } from '../simulator/fault-plan.js';
import { type Simulation, tagOf } from '../simulator/simulation.js';
import { listOf, numberIn, type OptionSpecs, type OptionValues } from './options.js';

export const FAULTS_FILE = 'faults.csv';

export const FAULT_OPTIONS = {
  faults: {
    value: 'list',
    help: `faults in the data, listed in ${FAULTS_FILE}: all, none, or some of ${FAULT_KINDS.join(', ')}`,
    schema: z.preprocess((value) => (value === 'all' ? [...FAULT_KINDS] : value), listOf(FAULT_KINDS)),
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
} as const satisfies OptionSpecs;

export function faultRatesOf(options: OptionValues<typeof FAULT_OPTIONS>): FaultRates {
  const rates: Record<FaultKind, number> = {
    blunder: options.blundersPerDay,
    spike: options.spikesPerDay,
    gap: options.gapsPerDay,
    'phase-break': options.phaseBreaksPerDay,
    duplicate: options.duplicatesPerDay,
    'noisy-spell': options.noisySpellsPerDay,
  };
  return Object.fromEntries(options.faults.map((kind) => [kind, rates[kind]]));
}

const SIZE_UNITS: Readonly<Record<FaultKind, string>> = {
  blunder: 'm',
  spike: 'sigmas',
  gap: 'records',
  'phase-break': 'm',
  duplicate: 'records',
  'noisy-spell': 'times',
};

export function faultsCsv(simulation: Simulation): string {
  const row = ({ kind, stream, first, last, size, quantity }: Fault): string =>
    csvRow([
      tagOf(simulation, stream, first),
      stream,
      kind,
      size,
      UNITS[quantity as Observable] ?? SIZE_UNITS[kind],
      quantity ?? '',
      tagOf(simulation, stream, last),
    ]);
  const head = csvRow(['time', 'stream', 'kind', 'size', 'unit', 'quantity', 'end']);
  return head + (simulation.faults ?? []).map(row).join('');
}
