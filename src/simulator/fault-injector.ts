import { Random } from '../base/random.js';
import { RANGING_KINDS, PHASE_BREAK_FLAG, type StreamName } from '../base/records.js';
import { AXES, biasChange, type Fault, type FaultKind } from './fault-plan.js';
import type { NoiseLevels, SimulatedOrbit, SimulatedRanging } from './instruments.js';

/** Takes each of a stream's records in turn, and gives what is reported in its place: none, one or two. */
export type Injector<R> = (record: R) => R[];

type ActiveFaults = Partial<Record<FaultKind, Fault>>;

/** Each call gives the faults of the stream's next record. */
function faultsInTurn(faults: readonly Fault[], stream: StreamName): () => ActiveFaults {
  const coming = faults.filter((fault) => fault.stream === stream).reverse();
  let active: Fault[] = [];
  let epoch = -1;
  return () => {
    epoch++;
    active = active.filter(({ last }) => last >= epoch);
    while (coming.at(-1)?.first === epoch) active.push(coming.pop()!);
    return Object.fromEntries(active.map((fault) => [fault.kind, fault]));
  };
}

export function rangingInjector(
  faults: readonly Fault[],
  seed: number,
  noise: NoiseLevels,
): Injector<SimulatedRanging> {
  const next = faultsInTurn(faults, 'ranging');
  const [spellNoise, gapBiases] = ['spell noise', 'gap biases'].map((purpose) => new Random(seed, purpose));
  let bias = 0;
  /** What the jumps so far add to the rate, and the time of the last record. */
  const drift = { rate: 0, time: 0 };
  let lastGap: Fault | undefined;
  return (clean) => {
    const { gap, blunder, spike, jump, duplicate, 'phase-break': phaseBreak, 'noisy-spell': spell } = next();
    bias += drift.rate * (clean.time - drift.time);
    drift.time = clean.time;
    if (jump) drift.rate += noise.rate * (spell?.size ?? 1) * jump.size;
    if (gap) {
      if (gap !== lastGap) bias += biasChange(gapBiases);
      lastGap = gap;
      return [];
    }
    bias += phaseBreak?.size ?? 0;
    const record = {
      ...clean,
      range: clean.range + bias,
      rate: clean.rate + drift.rate,
      flags: phaseBreak ? PHASE_BREAK_FLAG : 0,
    };
    for (const name of RANGING_KINDS) {
      // The record has its usual noise already.
      if (spell) record[name] += noise[name] * Math.sqrt(spell.size ** 2 - 1) * spellNoise.normal();
      if (spike) record[name] += noise[name] * (spell?.size ?? 1) * spike.size;
      if (blunder?.quantity === name) record[name] += blunder.size;
    }
    return duplicate ? [record, record] : [record];
  };
}

export function orbitInjector(
  faults: readonly Fault[],
  stream: SimulatedOrbit['kind'],
): Injector<SimulatedOrbit> {
  const next = faultsInTurn(faults, stream);
  return (record) => {
    const { gap, blunder, duplicate } = next();
    if (gap) return [];
    const axis = AXES.find((name) => name === blunder?.quantity);
    if (blunder && axis) return [{ ...record, [axis]: record[axis] + blunder.size }];
    return duplicate ? [record, record] : [record];
  };
}
