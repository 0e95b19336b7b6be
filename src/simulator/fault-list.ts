import { type RangingKind, UNITS } from '../base/records.js';
import { csvRow } from '../formats/csv.js';
import type { Fault, FaultKind } from './fault-plan.js';
import { type Simulation, tagOf } from './simulation.js';

const SIZE_UNITS: Readonly<Record<FaultKind, string>> = {
  blunder: 'm',
  spike: 'sigmas',
  gap: 'records',
  'phase-break': 'm',
  duplicate: 'records',
  'noisy-spell': 'times',
  jump: 'sigmas',
};

export function faultsCsv(simulation: Simulation): string {
  const row = ({ kind, stream, first, last, size, quantity }: Fault): string =>
    csvRow([
      tagOf(simulation, stream, first),
      stream,
      kind,
      size,
      UNITS[quantity as RangingKind] ?? SIZE_UNITS[kind],
      quantity ?? '',
      tagOf(simulation, stream, last),
    ]);
  const head = csvRow(['time', 'stream', 'kind', 'size', 'unit', 'quantity', 'end']);
  return head + (simulation.faults ?? []).map(row).join('');
}
