import type { Observable } from 'rxjs';
import { RANGING_KINDS, REASONS } from '../../../base/records.js';
import type { SegmentRecords } from '../../protocol.js';
import { byId, element, row, setNotice, setRows, setText } from '../dom.js';
import { findEvent, type RunEvent } from '../events.js';
import {
  counted,
  formatDuration,
  formatLength,
  formatNoise,
  formatPlace,
  formatTime,
  formatTimeOfDay,
  NO_VALUE,
  STREAM_LABELS,
} from '../format.js';
import { lookUp, NO_ANSWER } from '../look-up.js';
import { newest, whenChanged } from '../pace.js';
import { arcOnShow, onTab, type Scene } from '../scene.js';

/** Records listed on each side of the time. */
const NEIGHBOURS = 2;
/** Decimals of range (m), rate (m/s) and acceleration (m/s²); and of a position (m). */
const DECIMALS = { ranging: [3, 6, 7], orbit: [1, 1, 1] };
const HEADS = { ranging: ['Range, m', 'Rate, m/s', 'Accel., m/s²'], orbit: ['x, m', 'y, m', 'z, m'] };

interface Listed {
  readonly time: number;
  readonly values?: readonly number[];
  readonly flagged: boolean;
}

function describe({ group, segment }: RunEvent, scene: Scene): string[] {
  const { observable } = scene.info;
  if (group) {
    const { time, last, count, stream, reason, detail, place } = group;
    const extent = count > 1 ? `${counted(count, 'record')} over ${formatDuration(last - time)}` : '';
    return [
      `${reason} in ${STREAM_LABELS[stream]}`,
      `Rule: ${REASONS[reason]}${detail ? `: ${detail}` : ''}.`,
      [formatTime(time), place && formatPlace(place.longitude, place.latitude), extent]
        .filter(Boolean)
        .join(' · '),
    ];
  }
  const { start, end, step, epochs, sigma, weightSigma, residual, orbitAgreement } = arcOnShow(
    segment,
    scene,
  )!;
  const figures = [
    `Noise ${formatNoise(sigma, observable)}`,
    weightSigma && `weighted as ${formatNoise(weightSigma, observable)}`,
    residual && `residual RMS ${formatNoise(residual, observable)}`,
    orbitAgreement && `range and orbits agree to ${formatLength(orbitAgreement)}`,
  ];
  return [
    'Arc',
    `${figures.filter(Boolean).join(', ')}.`,
    `${formatTime(start)} · ${formatDuration(end - start + step)} · ${counted(epochs, 'record')}`,
  ];
}

/** Of an orbit only the flagged records are stored as they were read. */
function recordsAround({ group }: RunEvent, { arc, flags }: SegmentRecords, time: number): Listed[] {
  const stream = group?.stream ?? 'ranging';
  const flagged = flags.filter((flag) => flag.stream === stream);
  const spikes = new Set(
    flagged.filter(({ reason }) => reason === 'spike' || reason === 'unfit-arc').map((flag) => flag.time),
  );
  const listed: Listed[] = flagged.map((flag) => ({ ...flag, flagged: true }));
  if (arc && stream === 'ranging') {
    arc.rate.forEach((rate, i) => {
      const epoch = arc.time + i * arc.step;
      if (!Number.isNaN(rate) && !spikes.has(epoch))
        listed.push({ time: epoch, values: RANGING_KINDS.map((name) => arc[name][i]), flagged: false });
    });
  }
  listed.sort((a, b) => a.time - b.time);
  const at = listed.findLastIndex((record) => record.time < time) + 1;
  return listed.slice(Math.max(0, at - NEIGHBOURS), at + NEIGHBOURS + 1);
}

async function show(scene: Scene): Promise<void> {
  const { segments, view, time } = scene;
  const event = findEvent(segments, view.pick);
  const records = event && (await lookUp('records', { index: event.segment.index }));
  setNotice(
    'detail-notice',
    event
      ? undefined
      : 'Click a flag or an arc to go to its place and time, and to see its records and the rule that fired.',
  );
  byId('detail').hidden = !event;
  if (!event) return;
  const [title, rule, extent] = describe(event, scene);
  setText('detail-title', title);
  setText('detail-rule', rule);
  setText('detail-extent', extent);
  setNotice('detail-lack', records === undefined ? NO_ANSWER : undefined);
  const kind = (event.group?.stream ?? 'ranging') === 'ranging' ? 'ranging' : 'orbit';
  setRows('detail-records', [
    element('tr', '', ...['Time', ...HEADS[kind]].map((head) => element('th', '', head))),
    ...(records ? recordsAround(event, records, event.group?.time ?? time) : []).map((record) =>
      row(
        record.flagged ? 'flagged' : '',
        formatTimeOfDay(record.time),
        ...DECIMALS[kind].map((digits, i) => record.values?.[i]?.toFixed(digits) ?? NO_VALUE),
      ),
    ),
  ]);
}

/** The picked flag or arc: the rule that fired, and the records around it. */
export function mountEventDetail(scene$: Observable<Scene>): void {
  scene$
    .pipe(
      onTab('quality'),
      whenChanged(({ segments, view }) => [
        view.pick && findEvent(segments, view.pick)?.segment,
        view.pick,
        view.pick && view.time,
        view.residuals,
      ]),
      newest(show),
    )
    .subscribe();
}
