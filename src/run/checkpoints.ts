// A checkpoint only saves time, so one that fails is no reason to stop.
import PQueue from 'p-queue';
import { concatAll, finalize, mergeMap } from 'rxjs';
import { pack } from '../base/packing.js';
import { type EstimationState, STREAMING } from '../estimator/driver/state.js';
import type { Estimator, SavedEstimation } from '../estimator/estimator.js';
import type { Subscriber } from '../operators/notify.js';
import type { CheckedFile } from '../store/checked-file.js';
import type { Checkpoint, CheckpointFiles, CheckpointSlot } from '../store/checkpoint-files.js';
import { upgradedCheckpoint } from '../store/earlier-checkpoints.js';
import { ofKind, type RunEvent, type SnapshotEvent } from './events.js';

/** The newest matrix on disk. Later checkpoints name the same file while the revision stays. */
interface SavedMatrix {
  readonly revision: number;
  readonly file: CheckedFile;
}

/** Gives the estimator the furthest sound checkpoint whose arcs all end by `loggedUntil`. */
export async function restoreCheckpoint(
  files: CheckpointFiles,
  estimator: Pick<Estimator, 'restore' | 'extent'>,
  loggedUntil: number,
  warn: (message: string) => void,
): Promise<{ state: EstimationState; matrix?: SavedMatrix }> {
  let state = STREAMING;
  let matrix: SavedMatrix | undefined;
  for (const { slot, ...checkpoint } of await files.furthestFirst()) {
    // That of format 2's iterative solver has no matrix, and goes with one that has.
    if (slot === 'ladder' ? checkpoint.pass <= state.pass : matrix) continue;
    try {
      if (slot !== 'ladder' && checkpoint.time > loggedUntil) throw new Error('it is ahead of the log');
      const saved = upgradedCheckpoint(await files.readPacked(checkpoint.state));
      await estimator.restore(saved, (arrays) => files.read(checkpoint.matrix, arrays));
      ({ state } = saved);
      if (saved.dense) matrix = { revision: estimator.extent.revision, file: checkpoint.matrix };
    } catch (error) {
      warn(`a checkpoint is damaged (${(error as Error).message}); it is rebuilt from the arc log`);
      await files.commit(slot, undefined);
    }
  }
  await files.removeUnused();
  return { state, matrix };
}

/** Writes each snapshot. */
export function saveCheckpoints(files: CheckpointFiles, restored?: SavedMatrix): Subscriber<RunEvent> {
  // A commit removes the files that it does not know, so none is written meanwhile.
  const turns = new PQueue({ concurrency: 1 });
  let saved = restored;
  let stopped = false;

  async function write({ matrix, revision, ...rest }: SnapshotEvent['snapshot']): Promise<Checkpoint> {
    if (saved?.revision !== revision) saved = { revision, file: await files.write('matrix', matrix.arrays) };
    const state = await files.write('state', [pack(rest satisfies SavedEstimation)]);
    return { time: rest.dense.last.end, pass: rest.state.pass, matrix: saved.file, state };
  }

  /** The store writes in order, so its arcs' findings are there first; unless the run was stopped before it saw them. */
  async function commit(slot: CheckpointSlot, written: Promise<Checkpoint>): Promise<RunEvent[]> {
    try {
      const { matrix, state } = await written;
      for (const file of [matrix, state]) await files.flush(file);
    } catch (error) {
      saved = undefined;
      if (!stopped) await files.removeUnused();
      return [
        {
          kind: 'warning',
          message: `a checkpoint could not be written (${(error as Error).message}); the run goes on without it`,
        },
      ];
    }
    if (!stopped) await files.commit(slot, await written);
    return [];
  }

  const inTurn = <T>(task: () => Promise<T>): Promise<T> => turns.add(task, { throwOnTimeout: true });
  return (events$) =>
    events$.pipe(
      ofKind('snapshot'),
      mergeMap(async ({ during, snapshot, waitUntil }) => {
        const { state, dense } = snapshot;
        // A state that rests on arcs beyond its matrix would outlive their being taken back.
        if (state.phase !== 'streaming' && state.restsOn.time > dense.last.end) return [];
        const written = waitUntil(inTurn(() => write(snapshot)));
        return inTurn(() => commit(during, written));
      }),
      concatAll(),
      finalize(() => (stopped = true)),
    );
}
