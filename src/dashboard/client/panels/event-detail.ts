import type { Observable } from 'rxjs';
import { REASONS } from '../../../base/records.js';
import { EVENT_KINDS } from '../../../monitor/stream-events.js';
import { byId, element, row, setNotice, setRows, setText } from '../dom.js';
import { type Entry, extentOf, findEntry, segmentAt } from '../events.js';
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
import { arcOnShow, onTab, residualChoice, type Scene } from '../scene.js';

/** Decimals of range (m), rate (m/s) and acceleration (m/s²); and of a position (m). */
const DECIMALS = { ranging: [3, 8, 8], orbit: [1, 1, 1] };
const HEADS = { ranging: ['Range, m', 'Rate, m/s', 'Accel., m/s²'], orbit: ['x, m', 'y, m', 'z, m'] };

function describe({ group, event, segment }: Entry, scene: Scene): string[] {
  const { observable } = scene.info;
  if (event) {
    const { kind, stream, start, end, detail, isOpen } = event;
    const until = isOpen ? ', and going on' : end > start ? ` to ${formatTime(end)}` : '';
    return [
      `${kind} in ${STREAM_LABELS[stream]}`,
      `Rule: ${EVENT_KINDS[kind]}: ${detail}.`,
      formatTime(start) + until,
    ];
  }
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
  const { start, end, step, epochs, noise, smallestSpike, weightSigma, residual, orbitAgreement } = arcOnShow(
    segment,
    scene,
  )!;
  const figures = [
    noise ? `Noise ${formatNoise(noise, observable)}` : 'Noise not known',
    smallestSpike && `spikes found from ${formatNoise(smallestSpike, observable)}`,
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

async function show(scene: Scene): Promise<void> {
  const { segments, view, time } = scene;
  const entry = findEntry(scene, view.pick);
  setNotice(
    'detail-notice',
    entry
      ? undefined
      : 'Click an event, a flag or an arc to go to its place and time, and to see its records and the rule that fired.',
  );
  if (!entry) return void (byId('detail').hidden = true);
  const { stream, start, end } =
    entry.group || entry.event ? extentOf(entry) : ({ stream: 'ranging', start: time, end: time } as const);
  const [first, last] = [start, end].map((edge) => segmentAt(segments, edge)!.index);
  const records = await lookUp('around', { stream, start, end, first, last });
  byId('detail').hidden = false;
  const [title, rule, extent] = describe(entry, scene);
  setText('detail-title', title);
  setText('detail-rule', rule);
  setText('detail-extent', extent);
  setNotice('detail-lack', records === undefined ? NO_ANSWER : undefined);
  const kind = stream === 'ranging' ? 'ranging' : 'orbit';
  setRows('detail-records', [
    element('tr', '', ...['Time', ...HEADS[kind]].map((head) => element('th', '', head))),
    ...(records ?? []).map((record) =>
      row(
        record.isFlagged ? 'flagged' : '',
        formatTimeOfDay(record.time),
        ...DECIMALS[kind].map((digits, i) => record.values?.[i]?.toFixed(digits) ?? NO_VALUE),
      ),
    ),
  ]);
}

/** The picked event, flag or arc: the rule that fired, and the records around it. */
export function mountEventDetail(scene$: Observable<Scene>): void {
  scene$
    .pipe(
      onTab('quality'),
      whenChanged((scene) => {
        const { pick, time } = scene.view;
        const entry = findEntry(scene, pick);
        // The records after an entry may come with the next segment.
        const isNewest = entry && extentOf(entry).end >= scene.segments.at(-1)!.from;
        return [entry?.segment, entry?.event, isNewest, pick, pick && time, residualChoice(scene)];
      }),
      newest(show),
    )
    .subscribe();
}
