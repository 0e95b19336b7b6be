// Which records of a simulated mission go wrong, and by how much. fault-injector.ts does it to them.
import { Random } from '../base/random.js';
import { type RangingKind, RANGING_KINDS, perStream, type StreamName, STREAMS } from '../base/records.js';
import { DAY } from '../physics/time.js';

export const FAULT_KINDS = [
  'blunder',
  'spike',
  'gap',
  'phase-break',
  'duplicate',
  'noisy-spell',
  'jump',
] as const;
export type FaultKind = (typeof FAULT_KINDS)[number];

/** Faults a day. A kind that is left out does not occur. */
export type FaultRates = Readonly<Partial<Record<FaultKind, number>>>;

export interface Fault {
  readonly kind: FaultKind;
  readonly stream: StreamName;
  /** The first and last record that it touches, counted from the mission's start. */
  readonly first: number;
  readonly last: number;
  /** SI for a blunder or phase break, local sigmas for a spike or a jump, a factor for a spell, and else records. */
  readonly size: number;
  /** The value that a blunder is in. */
  readonly quantity?: RangingKind | Axis;
}

export const AXES = ['x', 'y', 'z'] as const;
export type Axis = (typeof AXES)[number];

type Bounds = readonly [number, number];

/** SI, for records up to 5 s apart. All are well beyond the default step limits, and those of the ranging grow with the sampling as its limits do. */
const BLUNDER_SIZES: Readonly<Record<RangingKind | 'position', Bounds>> = {
  range: [300, 30_000],
  rate: [2, 200],
  acceleration: [4e-3, 0.4],
  position: [10_000, 100_000],
};
const SPIKE_SIGMAS: Bounds = [30, 300];
/** Metres. The small ones pass the step limit, so that only the flag or the gap tells of them. */
const BIAS_CHANGES: Bounds = [1, 1000];
/** Seconds, either side of the 60 that an arc bridges by default. */
const GAP_LENGTHS: readonly Bounds[] = [
  [5, 45],
  [90, 300],
];
const SPELL_LENGTHS: Bounds = [3600, 3 * 3600];
const SPELL_FACTOR = 30;
/** Of the phase breaks and ranging gaps, this share has a spike beside it, where a spike is hardest to find. */
const EDGE_SPIKE_SHARE = 0.5;
/** Seconds. Each kind's first fault comes within this time, however rare the kind. */
const FIRST_WITHIN = DAY;
/** Records between an orbit blunder and any other fault of its stream, so that it is a lone one. */
const LONE_MARGIN = 6;

const logUniform = (random: Random, [low, high]: Bounds): number => low * (high / low) ** random.uniform();
const signedSize = (random: Random, bounds: Bounds): number => random.sign() * logUniform(random, bounds);
const pick = <T>(random: Random, choices: readonly T[]): T =>
  choices[Math.floor(random.uniform(0, choices.length))];

export const biasChange = (random: Random): number => signedSize(random, BIAS_CHANGES);

/** A kind's `count`-th fault. Streams and lengths take turns, so that a short mission has all of them. */
type Draw = (random: Random, first: number, count: number, sampling: number) => Omit<Fault, 'kind' | 'first'>;

const DRAWS: Readonly<Record<FaultKind, Draw>> = {
  blunder(random, first, count, sampling) {
    const stream = STREAMS[count % STREAMS.length];
    if (stream !== 'ranging')
      return {
        stream,
        last: first,
        quantity: pick(random, AXES),
        size: signedSize(random, BLUNDER_SIZES.position),
      };
    const quantity = pick(random, RANGING_KINDS);
    return {
      stream,
      last: first,
      quantity,
      size: signedSize(random, BLUNDER_SIZES[quantity]) * Math.max(1, sampling / 5),
    };
  },
  spike: (random, first) => ({ stream: 'ranging', last: first, size: signedSize(random, SPIKE_SIGMAS) }),
  gap(random, first, count, sampling) {
    const size = Math.ceil(random.uniform(...GAP_LENGTHS[count % GAP_LENGTHS.length]) / sampling);
    return { stream: STREAMS[count % STREAMS.length], last: first + size - 1, size };
  },
  'phase-break': (random, first) => ({ stream: 'ranging', last: first, size: biasChange(random) }),
  duplicate: (_, first, count) => ({ stream: STREAMS[count % STREAMS.length], last: first, size: 1 }),
  'noisy-spell': (random, first, _, sampling) => ({
    stream: 'ranging',
    last: first + Math.round(random.uniform(...SPELL_LENGTHS) / sampling) - 1,
    size: SPELL_FACTOR,
  }),
  jump: (random, first) => ({ stream: 'ranging', last: first, size: signedSize(random, SPIKE_SIGMAS) }),
};

export interface Mission {
  /** The number of ranging records. */
  readonly epochs: number;
  readonly sampling: number;
  readonly seed: number;
}

/** One fault at a random place in each stretch of 1 / `rate` days. */
function* drawn(kind: FaultKind, rate: number, { epochs, sampling, seed }: Mission): Generator<Fault> {
  const random = new Random(seed, `${kind} faults`);
  const stretch = DAY / rate / sampling;
  for (let count = 0; rate > 0 && count * stretch < epochs; count++) {
    const room = count === 0 ? Math.min(stretch, FIRST_WITHIN / sampling, epochs) : stretch;
    const first = Math.floor(count * stretch + random.uniform(0, room));
    yield { kind, first, ...DRAWS[kind](random, first, count, sampling) };
  }
}

function* edgeSpikes(faults: readonly Fault[], { seed, sampling }: Mission): Generator<Fault> {
  const random = new Random(seed, 'edge spikes');
  for (const { kind, stream, first, last } of faults) {
    if (stream !== 'ranging' || (kind !== 'gap' && kind !== 'phase-break')) continue;
    if (random.uniform() >= EDGE_SPIKE_SHARE) continue;
    const epoch = pick(random, [first - 1, kind === 'gap' ? last + 1 : first]);
    yield { kind: 'spike', first: epoch, ...DRAWS.spike(random, epoch, 0, sampling) };
  }
}

/** In time order. A fault that would hide another, or be hidden by one, is left out. */
export function planFaults(rates: FaultRates, mission: Mission): Fault[] {
  const taken = perStream(() => new Set<number>());
  const lastEpoch = mission.epochs - 1;

  function claim({ kind, stream, first, last }: Fault): boolean {
    // A gap spares the mission's ends, so that no day's file is empty, and the first record breaks nothing.
    const spared = kind === 'gap' || kind === 'phase-break' || kind === 'jump' ? 1 : 0;
    if (first < spared || last > lastEpoch - spared) return false;
    const margin = kind === 'blunder' && stream !== 'ranging' ? LONE_MARGIN : 0;
    const epochs = Array.from({ length: last - first + 1 + 2 * margin }, (_, i) => first - margin + i);
    if (epochs.some((epoch) => taken[stream].has(epoch))) return false;
    // A phase break leaves its record's values to other faults.
    if (kind !== 'phase-break') for (const epoch of epochs) taken[stream].add(epoch);
    return true;
  }

  const ofKind = (kind: FaultKind): Fault[] => [...drawn(kind, rates[kind] ?? 0, mission)];
  const spells = ofKind('noisy-spell')
    .filter(({ first }) => first <= lastEpoch)
    .map((spell, i, all) => ({
      ...spell,
      last: Math.min(spell.last, (all[i + 1]?.first ?? mission.epochs) - 1),
    }))
    .filter(({ first, last }) => first <= last);
  const breaks = [...ofKind('gap'), ...ofKind('phase-break')].filter(claim);
  const edges = rates.spike ? [...edgeSpikes(breaks, mission)] : [];
  const points = [...edges, ...(['blunder', 'spike', 'duplicate', 'jump'] as const).flatMap(ofKind)].filter(
    claim,
  );
  return [...spells, ...breaks, ...points].sort((a, b) => a.first - b.first);
}
