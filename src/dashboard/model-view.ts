import { EMPTY, of } from 'rxjs';
import { perStream } from '../base/records.js';
import { formatGfc } from '../formats/gfc.js';
import { describeFrame, statementsOf } from '../formats/model-frame.js';
import { bodyWithScale } from '../formats/model-scale.js';
import type { GravityField } from '../physics/field.js';
import type { RunInfo, RunStatus, RunView, Solution } from '../run/run-view.js';

const nothing = (): undefined => undefined;

async function* noSegments(): AsyncGenerator<never> {}

/** A gravity model as the dashboard sees a run: finished, with one solution and no records. */
export function modelView(field: GravityField, title: string): RunView {
  const info: RunInfo = {
    mode: 'model',
    body: bodyWithScale(field)?.name,
    title,
    simulated: field.simulated ?? false,
    hasTrack: true,
    span: { start: 0, end: 0 },
    observable: 'rate',
    degree: field.degree,
    frame: describeFrame(field) ?? 'not stated',
  };
  const solution: Solution = {
    time: 0,
    pass: 1,
    arcs: 0,
    field,
    errorDraws: [],
    sigma0: 1,
    constrained: false,
    parameters: {},
  };
  const status: RunStatus = {
    phase: 'done',
    pass: 1,
    progress: 1,
    time: 0,
    paused: false,
    speed: 'max',
    reachedSpeed: 0,
    arcs: 0,
    records: perStream(() => ({ read: 0, used: 0, setAside: {} })),
  };
  return {
    info,
    status$: of(status),
    solution$: of(solution),
    segment$: EMPTY,
    segments: noSegments,
    history: {
      solutionCount: async () => 1,
      solution: async (index) => (index === 0 ? solution : undefined),
      arcRecords: async () => undefined,
      segment: async () => undefined,
      settledSegments: noSegments,
      solutionFile: async () => formatGfc(field, statementsOf(field)),
      note: async () => undefined,
      putNote: async () => undefined,
    },
    step: nothing,
    pause: nothing,
    play: nothing,
    setSpeed: nothing,
  };
}
