// A stored run as the input of another.
import { join, resolve } from 'node:path';
import { InputError } from '../../../base/input-error.js';
import { CUT_FLAG, type RangingKind, type SetAside, type SourceItem } from '../../../base/records.js';
import { inspectFile } from '../../../formats/record-formats.js';
import { doubt } from '../../../formats/warn.js';
import { ORIGINS } from '../../../operators/manoeuvres.js';
import { holdsRun } from '../../../store/database.js';
import { loggedRecords } from '../../../store/logged-records.js';
import { rewind } from '../../../store/rewind.js';
import { RunStore } from '../../../store/run-store.js';
import { isWithin, type Reading } from '../../../streams/files/file-source.js';
import { findFiles } from '../../../streams/files/find-files.js';
import type { OpenInput } from '../../../streams/source.js';
import { RESULT_FILES } from '../../../store/result-names.js';
import { digest } from '../run-folder.js';

/** The folder of a run, if that is the one input. A run may lie among its own records, which then are what is meant. */
export async function storedRunAmong(
  inputs: readonly string[],
  { csv }: Reading,
  out?: string,
): Promise<string | undefined> {
  const [folder] = inputs;
  if (inputs.length !== 1 || !holdsRun(folder)) return undefined;
  for (const { path } of await findFiles(inputs, () => undefined))
    if ((await inspectFile(path, csv).catch(() => [])).some(({ stream }) => stream === 'ranging'))
      return undefined;
  if (out !== undefined && resolve(out) === resolve(folder))
    throw InputError.at(
      folder,
      undefined,
      'is the input, and cannot take the results too. Give another --out',
    );
  return folder;
}

/** What its user has told that run holds for this one too. All else is judged again. */
const isByUser = ({ reason, detail }: SetAside): boolean =>
  reason === 'excluded' || (reason === 'manoeuvre' && detail === ORIGINS.list);

async function* recordsOf(run: RunStore, from: number): AsyncGenerator<SourceItem[]> {
  let isCutDue = false;
  for await (const { segment } of run.entries()) {
    if (segment.until < from) continue;
    const content = (await run.content(segment.index))!;
    // Earlier releases did not note why an arc began.
    isCutDue ||= !segment.trace;
    yield loggedRecords(content, isByUser).map((item) => {
      isCutDue ||= item.kind === 'set-aside' && isByUser(item);
      if (item.kind !== 'ranging' || !isCutDue) return item;
      isCutDue = false;
      return { ...item, flags: item.flags | CUT_FLAG };
    });
  }
}

/** For the run in `store`, which begins again if the other has changed since. */
export async function openStoredInput(
  folder: string,
  store: RunStore,
  { window, sky, warn }: Reading,
  observable?: RangingKind,
): Promise<OpenInput> {
  const run = await RunStore.open(folder);
  try {
    const refusal = (cause: string): InputError => InputError.at(folder, undefined, cause);
    const info = await run.info.get();
    const counts: number[] = [];
    let [epochs, hasOrbits, firstArc] = [0, false, undefined as number | undefined];
    for await (const { segment } of run.entries()) {
      const { index, from, until, used, arc } = segment;
      counts.push(from, until, ...Object.values(used));
      if (until > (window.from ?? -Infinity) && from < (window.to ?? Infinity)) epochs += used.ranging;
      hasOrbits ||= used['orbit-a'] > 0 && used['orbit-b'] > 0;
      if (arc) firstArc ??= index;
    }
    if (!info || firstArc === undefined) throw refusal('holds a run without any arc');
    if (epochs === 0) throw refusal('has no arc between --from and --to');
    const { body = 'moon', simulated, spacecraft } = info;
    if (body !== sky.body.name) throw refusal(`holds a run of --body ${body}`);
    if (observable && !(await run.arc(firstArc))![observable].some(Boolean))
      throw refusal(`its records have no ${observable}; give --observable ${info.observable}`);
    const checksum = digest([Float64Array.from(counts), Float64Array.of(window.to ?? Infinity)]);
    const known = (await store.input.get()) as { checksum?: string } | undefined;
    if (known && known.checksum !== checksum) await rewind(store, 0);
    await store.input.put({ checksum });
    for (const { kind, text } of (await run.latestSolution())?.field.doubts ?? [])
      if (kind === 'input') doubt(warn, `${folder}: when its records were read: ${text}`);
    const span = {
      start: Math.max(counts[0], window.from ?? -Infinity),
      end: Math.min(counts.at(-4)!, window.to ?? Infinity),
    };
    async function* read(from: number): AsyncGenerator<SourceItem[]> {
      for await (const items of recordsOf(run, from)) yield items.filter((item) => isWithin(window, item));
    }
    return {
      source: { span, epochs, hasOrbits, simulated, spacecraft, read },
      files: () => [join(folder, RESULT_FILES.summary)],
      close: () => run.close(),
    };
  } catch (error) {
    await run.close();
    throw error;
  }
}
