// The results that `check` and `replay` share.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type StreamName, STREAMS } from '../../base/records.js';
import { toIso } from '../../physics/time.js';
import type { RunEvent } from '../../run/events.js';
import type { Ledger } from '../../run/ledger.js';
import { type Gap, rangingGaps } from '../../store/gaps.js';
import { arcsCsv, flagsCsv, writeResult, writeSummary } from '../../store/result-files.js';
import { RESULT_FILES } from '../../store/result-names.js';
import type { RecordCount } from '../../store/summaries.js';

/** How every summary.json begins. */
export interface RecordSummary {
  readonly records: Record<StreamName, RecordCount>;
  readonly arcs: number;
  readonly gaps: readonly Gap[];
}

export const readSummary = async <Summary extends RecordSummary>(folder: string): Promise<Summary> =>
  JSON.parse(await readFile(join(folder, RESULT_FILES.summary), 'utf8')) as Summary;

export async function writeTables({ store }: Ledger): Promise<void> {
  await writeResult(store.folder, 'flags', flagsCsv(store.summaries()));
  await writeResult(store.folder, 'arcs', arcsCsv(store.summaries()));
}

const GAPS_LISTED = 3;

function describeGaps(gaps: readonly Gap[]): string[] {
  if (gaps.length === 0) return [];
  const listed = gaps
    .slice(0, GAPS_LISTED)
    .map(({ start, end }) => `${Math.round((end - start) / 60)} min from ${toIso(start)}`);
  const rest = gaps.length > GAPS_LISTED ? `; ${RESULT_FILES.summary} has them all` : '';
  return [`${gaps.length} ${gaps.length === 1 ? 'gap' : 'gaps'} in the ranging: ${listed.join(', ')}${rest}`];
}

/** Writes the tables and the summary. The report has the counts, the gaps, the given lines, and where the files are. */
export async function writeReport(
  ledger: Ledger,
  summary: object,
  lines: readonly string[],
): Promise<RunEvent> {
  const { store, tally } = ledger;
  const records = tally.records();
  const gaps = await rangingGaps(store.summaries());
  await writeTables(ledger);
  await writeSummary(store.folder, { records, arcs: tally.arcs, gaps, ...summary });
  const counts = STREAMS.filter((stream) => records[stream].read > 0).map((stream) => {
    const { read, used, setAside } = records[stream];
    const reasons = Object.entries(setAside).map(([reason, count]) => `, ${count} ${reason}`);
    return `${stream}: ${read} read, ${used} used${reasons.join('')}`;
  });
  return { kind: 'report', lines: [...counts, ...describeGaps(gaps), ...lines, `Results: ${store.folder}`] };
}
