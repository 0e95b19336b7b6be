import type { Observable } from 'rxjs';
import { perStream, type Reason, REASONS, STREAMS } from '../../../base/records.js';
import type { RecordCount, RunStatus } from '../../../run/run-view.js';
import type { Segment } from '../../protocol.js';
import { row, setRows } from '../dom.js';
import { formatCount } from '../format.js';
import { newest, whenChanged } from '../pace.js';
import { onTab, type Scene } from '../scene.js';

const REST_MS = 250;

/** A segment may go on after its arc, and what was flagged after `time` does not count yet. */
function countRecords(segments: readonly Segment[], time: number): RunStatus['records'] {
  const counts = perStream(() => ({ read: 0, used: 0, setAside: {} as RecordCount['setAside'] }));
  for (const { used, flags } of segments) {
    for (const stream of STREAMS) {
      counts[stream].used += used[stream];
      counts[stream].read += used[stream];
    }
    for (const { stream, reason, count } of flags.filter(({ last }) => last <= time)) {
      counts[stream].read += count;
      counts[stream].setAside[reason] = (counts[stream].setAside[reason] ?? 0) + count;
    }
  }
  return counts;
}

function showRecords({ live, status, closed, time }: Scene): void {
  const records = live ? status.records : countRecords(closed, time);
  const cells = (of: (count: RecordCount) => number | undefined): string[] =>
    STREAMS.map((stream) => formatCount(of(records[stream]) ?? 0));
  const reasons = (Object.keys(REASONS) as Reason[]).filter((reason) =>
    STREAMS.some((stream) => records[stream].setAside[reason]),
  );
  setRows('records', [
    row('', 'Read', ...cells(({ read }) => read)),
    row('', 'Used', ...cells(({ used }) => used)),
    row('', 'Flagged', ...cells(({ read, used }) => read - used)),
    ...reasons.map((reason) =>
      Object.assign(row('reason', reason, ...cells(({ setAside }) => setAside[reason])), {
        title: REASONS[reason],
      }),
    ),
  ]);
}

/** Counts by stream and reason, which add up to the records read. Live and past alike, they grow as arcs close. */
export function mountRecords(scene$: Observable<Scene>): void {
  scene$
    .pipe(
      onTab('map', 'quality'),
      whenChanged(({ live, status, closed, time }) => (live ? [status.records, 0] : [closed, time])),
      newest(showRecords, REST_MS),
    )
    .subscribe();
}
