import { of } from 'rxjs';
import { formatGfc } from '../formats/gfc.js';
import { describeFrame, statementsOf } from '../formats/model-frame.js';
import { bodyWithScale } from '../formats/model-scale.js';
import type { GravityField } from '../physics/field.js';
import { idleView } from '../run/idle-view.js';
import type { RunInfo, RunView, Solution } from '../run/run-view.js';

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
  const idle = idleView(info, 'done');
  return {
    ...idle,
    solution$: of(solution),
    history: {
      ...idle.history,
      solutionCount: async () => 1,
      solution: async (index) => (index === 0 ? solution : undefined),
      solutionFile: async () => formatGfc(field, statementsOf(field)),
    },
  };
}
