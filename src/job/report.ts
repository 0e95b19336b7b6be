// The results that `check` and `replay` share.
import { STREAMS } from '../base/records.js';
import { arcsCsv, flagsCsv, writeJson, writeWhole } from '../store/result-files.js';
import type { Ledger } from '../streams/run/ledger.js';

export async function writeTables({ store }: Ledger): Promise<void> {
  await writeWhole(store.folder, 'flags.csv', flagsCsv(store.summaries()));
  await writeWhole(store.folder, 'arcs.csv', arcsCsv(store.summaries()));
}

export async function writeSummary(
  { store, tally }: Ledger,
  more: Readonly<Record<string, unknown>>,
): Promise<void> {
  await writeJson(store.folder, 'summary.json', { records: tally.records(), arcs: tally.arcs, ...more });
}

/** The counts, the given lines, and where the files are. */
export function reportOf({ store, tally }: Ledger, lines: readonly string[]): string[] {
  const records = tally.records();
  const counts = STREAMS.filter((stream) => records[stream].read > 0).map((stream) => {
    const { read, used, setAside } = records[stream];
    const reasons = Object.entries(setAside).map(([reason, count]) => `, ${count} ${reason}`);
    return `${stream}: ${read} read, ${used} used${reasons.join('')}`;
  });
  return [...counts, ...lines, `Results: ${store.folder}`];
}
