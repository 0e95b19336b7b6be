// The results that `check` and `replay` share.
import { STREAMS } from '../base/records.js';
import { arcsCsv, flagsCsv, writeJson, writeWhole } from '../store/result-files.js';
import type { Ledger } from '../streams/ledger.js';
import { printable } from './terminal.js';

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

/** To standard output: the counts, the given lines, and where the files are. */
export function printReport({ store, tally }: Ledger, lines: readonly string[]): void {
  const records = tally.records();
  const counts = STREAMS.filter((stream) => records[stream].read > 0).map((stream) => {
    const { read, used, setAside } = records[stream];
    const reasons = Object.entries(setAside).map(([reason, count]) => `, ${count} ${reason}`);
    return `${stream}: ${read} read, ${used} used${reasons.join('')}`;
  });
  for (const line of [...counts, ...lines, `Results: ${store.folder}`]) console.log(printable(line));
}
