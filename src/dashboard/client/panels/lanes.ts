// What the time bar shows of the segments: a lane for each stream, and one each for the arcs, the flags and the events.
import { type StreamName, STREAMS } from '../../../base/records.js';
import { median } from '../../../base/statistics.js';
import type { Segment, StreamEvent } from '../../protocol.js';
import type { ColourName } from '../colours.js';
import { STREAM_LABELS } from '../format.js';
import type { PageState } from '../state.js';

/** The weight of an arc, as a share of the median's, down to which each colour holds. */
const WEIGHT_COLOURS = [
  [1 / 2, 'accent'],
  [1 / 9, 'orange'],
  [0, 'magenta'],
] as const;
/** Arcs that share a pixel show the worst of them. */
const PAINT_ORDER: readonly ColourName[] = [
  'covered',
  'accent',
  'orange',
  'magenta',
  'muted',
  'flow',
  'flag',
  'alarm',
];

export interface Stretch {
  readonly from: number;
  readonly until: number;
  readonly colour: ColourName;
}

export interface Lane {
  readonly label: string;
  readonly stretches: readonly Stretch[];
}

type Logged = Pick<PageState, 'segments' | 'events' | 'exclusions'>;

const readIn = ({ used, flags }: Segment, stream: StreamName): number =>
  flags.reduce((sum, group) => sum + (group.stream === stream ? group.count : 0), used[stream]);

const stretchOf = ({ start, end }: Pick<StreamEvent, 'start' | 'end'>, colour: ColourName): Stretch => ({
  from: start,
  until: end,
  colour,
});

function coverageOf({ segments, events }: Logged, stream: StreamName): Stretch[] {
  return [
    ...segments.flatMap((segment): Stretch[] =>
      readIn(segment, stream) > 0 ? [{ from: segment.from, until: segment.until, colour: 'covered' }] : [],
    ),
    ...events
      .filter((event) => event.kind === 'gap' && event.stream === stream)
      .map((gap) => stretchOf(gap, 'alarm')),
  ];
}

function arcsByWeight(segments: readonly Segment[]): Stretch[] {
  const arcs = segments.flatMap(({ arc }) => (arc ? [{ ...arc, sigma: arc.weightSigma ?? arc.sigma }] : []));
  const usual = median(arcs.map(({ sigma }) => sigma));
  return arcs.map(({ start, end, sigma }) => {
    const [, colour] = WEIGHT_COLOURS.find(([least]) => (usual / sigma) ** 2 >= least) ?? WEIGHT_COLOURS[0];
    return { from: start, until: end, colour };
  });
}

export function lanesOf(logged: Logged): Lane[] {
  const { segments, events, exclusions } = logged;
  const flags = segments.flatMap((segment) =>
    segment.flags.map(({ time, last }): Stretch => ({ from: time, until: last, colour: 'flag' })),
  );
  const lanes = [
    ...STREAMS.map((stream) => ({ label: STREAM_LABELS[stream], stretches: coverageOf(logged, stream) })),
    { label: 'Arcs', stretches: arcsByWeight(segments) },
    { label: 'Flags', stretches: flags },
    {
      label: 'Events',
      stretches: [
        ...events.filter(({ kind }) => kind !== 'gap').map((event) => stretchOf(event, 'flow')),
        ...(exclusions?.wanted ?? []).map((exclusion) => stretchOf(exclusion, 'muted')),
      ],
    },
  ];
  for (const { stretches } of lanes)
    stretches.sort((a, b) => PAINT_ORDER.indexOf(a.colour) - PAINT_ORDER.indexOf(b.colour));
  return lanes;
}
