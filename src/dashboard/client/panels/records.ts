import { STREAMS, type StreamName } from '../../../base/records.js';
import { byId, element, setText } from '../dom.js';
import { formatCount } from '../format.js';
import type { PageState } from '../state.js';

const STREAM_LABELS: Record<StreamName, string> = {
  ranging: 'Ranging',
  'orbit-a': 'Orbit A',
  'orbit-b': 'Orbit B',
};

export function showRecords({ status: { records } }: PageState): void {
  const rows = STREAMS.map((stream) => {
    const { read, used } = records[stream];
    const cells = [read, used, read - used].map((count) => element('td', '', formatCount(count)));
    return element('tr', '', element('th', '', STREAM_LABELS[stream]), ...cells);
  });
  byId('records').replaceChildren(...rows);

  const byReason = new Map<string, number>();
  for (const [reason, count] of STREAMS.flatMap((stream) => Object.entries(records[stream].setAside)))
    byReason.set(reason, (byReason.get(reason) ?? 0) + count);
  const reasons = [...byReason]
    .sort((a, b) => b[1] - a[1])
    .map(([reason, count]) => `${formatCount(count)}\u00a0${reason}`);
  setText('reasons', reasons.length > 0 ? `Flagged: ${reasons.join(', ')}` : 'No record has been flagged.');
}
