import { EMPTY, of } from 'rxjs';
import { perStream } from '../base/records.js';
import type { RunInfo, RunStatus, RunView } from './run-view.js';

const nothing = (): undefined => undefined;

async function* noSegments(): AsyncGenerator<never> {}

export const NO_CONTROLS = { step: nothing, pause: nothing, play: nothing, setSpeed: nothing } as const;

/** Of what has no records: a gravity model, or a live run before its first. */
export function idleView(info: RunInfo, phase: RunStatus['phase']): RunView {
  const status: RunStatus = {
    phase,
    pass: 1,
    progress: phase === 'done' ? 1 : 0,
    time: info.span.start,
    paused: false,
    speed: 'max',
    reachedSpeed: 0,
    arcs: 0,
    records: perStream(() => ({ read: 0, used: 0, setAside: {} })),
  };
  return {
    info,
    status$: of(status),
    solution$: EMPTY,
    segment$: EMPTY,
    segments: noSegments,
    history: {
      solutionCount: async () => 0,
      solution: async () => undefined,
      arcRecords: async () => undefined,
      segment: async () => undefined,
      records: async () => [],
      settledSegments: noSegments,
      solutionFile: async () => '',
    },
    monitor: { events$: of([]), alarms$: of([]), acknowledge: nothing },
    ...NO_CONTROLS,
  };
}
