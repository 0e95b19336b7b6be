import { firstValueFrom } from 'rxjs';
import { InputError } from '../base/input-error.js';
import { publicSolution, type Solution } from '../jobs/shared/public-solution.js';
import { storedSettings } from '../jobs/shared/run-folder.js';
import type { Alarm } from '../monitor/alarms.js';
import type { StreamEvent } from '../monitor/stream-events.js';
import type { BodyName } from '../physics/bodies/facts.js';
import type { RunInfo, RunStatus, SegmentSummary } from '../run/run-view.js';
import { openStoredRun } from '../run/stored-run.js';

/** A stretch of time whose records are all accounted for, as in a `segment` event. It holds at most one arc. */
export type Segment = Omit<SegmentSummary, 'superseded'>;
/** A record that was set aside, with the place of spacecraft A where that is known. */
export type Flag = Segment['setAside'][number];

/** The ranging residuals of an arc's used records in the latest pass, in the observable's SI unit. */
export interface ArcResiduals {
  /** The index of the arc's segment. */
  readonly segment: number;
  readonly times: Float64Array;
  readonly values: Float32Array;
}

export interface StoredRun {
  readonly info: Pick<RunInfo, 'title' | 'simulated' | 'span' | 'observable' | 'degree' | 'frame'> & {
    readonly mode: 'replay' | 'check';
    readonly body: BodyName;
  };
  readonly status: Pick<RunStatus, 'pass' | 'progress' | 'time' | 'arcs' | 'records'> & {
    readonly phase: 'done' | 'stopped';
  };
  /** The options that shaped the result, by their names in camel case, as text. */
  readonly settings: Readonly<Record<string, string>>;
  /** The live solutions and those of the passes. */
  readonly solutionCount: number;
  /** By default the latest. They count from 0 in the order in which they were made, and from −1 backwards. */
  solution(index?: number): Promise<Solution | undefined>;
  /** Random fields with the covariance of that solution's errors, for `mapOf`. An old, large solution has none. */
  errorDraws(index?: number): Promise<readonly Float32Array[]>;
  /** In time order, as are the flags and residuals. */
  segments(): AsyncIterable<Segment>;
  flags(): AsyncIterable<Flag>;
  events(): Promise<readonly StreamEvent[]>;
  /** In the order in which they were raised. */
  alarms(): Promise<readonly Alarm[]>;
  /** A check without a prior has none. */
  residuals(): AsyncIterable<ArcResiduals>;
  /** Frees the folder for another process, or another run of this one. */
  close(): Promise<void>;
}

/** Opens the `out` folder of a replay or a check, finished or not, and holds it until `close`. */
export async function openRun(folder: string): Promise<StoredRun> {
  if (typeof folder !== 'string') throw new InputError("openRun takes the path of a run's folder");
  const settings = (await storedSettings(folder)) ?? {};
  const run = await openStoredRun(folder);
  const { mode, body = 'moon', title, simulated, span, observable, degree, frame } = run.info;
  const { phase, pass, progress, time, arcs, records } = await firstValueFrom(run.status$);
  const solutionCount = await run.history.solutionCount();
  let closed: Promise<void> | undefined;

  function requireOpen(): void {
    if (closed) throw InputError.at(folder, undefined, 'the run has been closed');
  }

  function storedAt(index: number): ReturnType<typeof run.history.solution> {
    requireOpen();
    if (!Number.isInteger(index))
      throw new InputError(`a solution's index must be a whole number, not ${String(index)}`);
    return run.history.solution(index < 0 ? solutionCount + index : index);
  }

  async function* segments(): AsyncGenerator<Segment> {
    requireOpen();
    for await (const { superseded: _superseded, ...segment } of run.segments()) {
      yield segment;
      requireOpen();
    }
  }

  return {
    info: {
      mode: mode === 'check' ? mode : 'replay',
      body,
      title,
      simulated,
      span,
      observable,
      degree,
      frame,
    },
    status: { phase: phase === 'done' ? phase : 'stopped', pass, progress, time, arcs, records },
    settings,
    solutionCount,
    async solution(index = -1) {
      const stored = await storedAt(index);
      if (!stored) return undefined;
      const { whole: _whole, ...solution } = stored;
      return publicSolution(solution);
    },
    errorDraws: async (index = -1) => (await storedAt(index))?.errorDraws ?? [],
    segments,
    async *flags() {
      for await (const { setAside } of segments()) yield* setAside;
    },
    events: () => firstValueFrom(run.monitor.events$),
    alarms: () => firstValueFrom(run.monitor.alarms$),
    async *residuals() {
      for await (const segment of segments()) {
        const { arc, residuals } = (segment.arc && (await run.history.arcRecords(segment.index))) ?? {};
        if (!arc || !residuals) continue;
        const used = [...residuals.keys()].filter((epoch) => !Number.isNaN(residuals[epoch]));
        yield {
          segment: segment.index,
          times: Float64Array.from(used, (epoch) => arc.time + epoch * arc.step),
          values: Float32Array.from(used, (epoch) => residuals[epoch]),
        };
      }
    },
    close: () => (closed ??= run.close()),
  };
}
