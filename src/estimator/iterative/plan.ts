// The work that the ladder usually has before it. The counts are those of the runs in docs/rehearsal.md.
import { plannedPasses } from './rungs.js';

/** Iterations of a solve on a lower rung, and the least of any. */
const SHORTEST_SOLVE = 20;
/** Iterations for each degree: of a solve on the last rung, of a draw and of a parameter's column. */
const A_DEGREE = { field: 0.2, draw: 0.2, column: 0.35 } as const;

export interface PlannedSolve {
  readonly degree: number;
  readonly iterations: number;
  /** Whether the arcs are linearised anew before it. */
  readonly followsPass: boolean;
}

export interface Course {
  readonly rungs: readonly number[];
  /** The limit on a rung. */
  readonly mostPasses: number;
  readonly draws: number;
  readonly columns: number;
}

/** How far the ladder has come. `probes` is unset until the field is final. */
export interface Place {
  readonly rung: number;
  readonly passesOnRung: number;
  readonly probes?: number;
}

/** The solve under way, and those after it. */
export function solvesToGo(
  { rungs, mostPasses, draws, columns }: Course,
  place: Place = { rung: 0, passesOnRung: 0 },
): PlannedSolve[] {
  const last = rungs.length - 1;
  const solves = (count: number, rung: number, kind: keyof typeof A_DEGREE): PlannedSolve[] =>
    Array.from({ length: count }, () => ({
      degree: rungs[rung],
      iterations: Math.max(SHORTEST_SOLVE, rung === last ? A_DEGREE[kind] * rungs[rung] : 0),
      followsPass: kind === 'field',
    }));
  const probes = [...solves(draws, last, 'draw'), ...solves(columns, last, 'column')];
  if (place.probes !== undefined) return probes.slice(place.probes);
  const field = rungs.flatMap((_, rung) => {
    if (rung < place.rung) return [];
    const passes = Math.min(mostPasses, plannedPasses(rung, rungs.length));
    return solves(rung === place.rung ? Math.max(1, passes - place.passesOnRung) : passes, rung, 'field');
  });
  return [...field, ...probes];
}
