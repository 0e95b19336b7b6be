import { csvRow } from '../formats/csv.js';
import { toIso } from '../physics/time.js';
import type { RunView, SegmentSummary } from '../run/run-view.js';
import { heldAt, isBeforePasses } from '../store/superseded.js';
import { mapCoordinates } from './geodetic.js';
import { placeOnTrack } from './track.js';

export interface ResidualWindow {
  readonly from?: number;
  /** Exclusive. */
  readonly until?: number;
  /** The mission time whose residuals are wanted. By default the latest. */
  readonly at?: number;
}

/** In which field a segment's residuals are. */
function fieldOf(segment: SegmentSummary, at: number | undefined, wasRefined: boolean): string {
  if (!isBeforePasses(segment, at)) return heldAt(segment, at) ? 'earlier pass' : 'last pass';
  if (segment.arc!.live) return 'live solution';
  // Release 67c697e kept only the residuals of its last pass.
  return wasRefined && !segment.superseded ? 'last pass' : 'prior';
}

/**
 * A row for each ranging record used. `time` is the input's own tag, as in flags.csv; `arc` is `start` in arcs.csv. The
 * place is that of spacecraft A.
 */
export async function* residualsCsv(
  { history, info }: Pick<RunView, 'history' | 'info'>,
  { from = -Infinity, until = Infinity, at }: ResidualWindow,
): AsyncGenerator<string> {
  const onMap = mapCoordinates(info);
  const latest = await history.solution((await history.solutionCount()) - 1);
  yield csvRow(['time', 'date', 'arc', 'residual', 'latitude', 'longitude', 'height', 'field']);
  for await (const segment of history.settledSegments()) {
    if (segment.from >= until) return;
    if (!segment.arc || segment.until <= from) continue;
    const { arc, residuals } = (await history.arcRecords(segment.index, at)) ?? {};
    if (!arc || !residuals) continue;
    const field = fieldOf(
      segment,
      at,
      latest !== undefined && latest.pass > 1 && latest.time >= segment.arc.end,
    );
    const [placeAt, heightOf] = [placeOnTrack(onMap.segment(segment).arc!), onMap.altimeter(arc.time)];
    yield Array.from(residuals, (residual, epoch) => {
      const time = arc.time + epoch * arc.step;
      if (Number.isNaN(residual) || time < from || time >= until) return '';
      const [longitude = '', latitude = ''] = placeAt(time)?.map((angle) => Number(angle.toFixed(3))) ?? [];
      const [x, y, z] = arc.positions?.[0].subarray(3 * epoch) ?? [];
      const height = x === undefined ? '' : Math.round(heightOf(x, y, z));
      // They are stored as 32-bit floats.
      const value = Number(residual.toPrecision(7));
      return csvRow([
        arc.tags?.[epoch] ?? time,
        toIso(time),
        arc.time,
        value,
        latitude,
        longitude,
        height,
        field,
      ]);
    }).join('');
  }
}
