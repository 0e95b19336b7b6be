import { access } from 'node:fs/promises';
import { EMPTY, of } from 'rxjs';
import { InputError } from '../base/input-error.js';
import { Monitor } from '../monitor/monitor.js';
import { holdsRun } from '../store/database.js';
import { Exclusions } from '../store/exclusions.js';
import { historyOf } from '../store/run-history.js';
import { RunStore } from '../store/run-store.js';
import { Tally } from '../store/tally.js';
import { editorOf } from './editor.js';
import { NO_CONTROLS } from './idle-view.js';
import type { RunStatus, RunView } from './run-view.js';

export interface StoredRun extends RunView {
  close(): Promise<void>;
}

async function viewOf(store: RunStore): Promise<StoredRun> {
  const info = await store.info.get();
  if (!info) throw InputError.at(store.folder, undefined, 'the run was stopped before it had read anything');
  const history = historyOf(store);
  const solution = await store.latestSolution();
  const tally = new Tally();
  let frontier: number | undefined;
  for await (const segment of history.settledSegments()) {
    tally.add(segment);
    frontier = segment.until;
  }
  const { start, end } = info.span;
  const time = frontier ?? start;
  const finished = frontier !== undefined && (await store.finishedAt.get()) === frontier;
  const status: RunStatus = {
    phase: finished ? 'done' : 'stopped',
    pass: solution?.pass ?? 1,
    progress: finished ? 1 : Math.min(1, (time - start) / Math.max(1, end - start)),
    time,
    paused: false,
    speed: 'max',
    reachedSpeed: 0,
    arcs: tally.arcs,
    records: tally.records(),
  };
  const monitor = await Monitor.open(store);
  await (finished ? monitor.conclude() : monitor.catchUp());
  return {
    info,
    history,
    status$: of(status),
    solution$: solution ? of(solution) : EMPTY,
    segment$: EMPTY,
    segments: () => history.settledSegments(),
    monitor,
    editor: editorOf(await Exclusions.open(store)),
    ...NO_CONTROLS,
    close: () => monitor.close().finally(() => store.close()),
  };
}

/** A run as its folder holds it, finished or not. A folder without one is left as it is. */
export async function openStoredRun(folder: string): Promise<StoredRun> {
  await access(folder).catch((error: unknown) => Promise.reject(InputError.unreadable(folder, error)));
  if (!holdsRun(folder))
    throw InputError.at(folder, undefined, 'holds no run; give the --out folder of demo, replay or check');
  const store = await RunStore.open(folder);
  return viewOf(store).catch(async (error: unknown) => {
    await store.close();
    throw error;
  });
}
