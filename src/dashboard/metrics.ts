// A run in figures, for Prometheus.
import { firstValueFrom, merge, type Observable, of } from 'rxjs';
import { STREAMS } from '../base/records.js';
import { ALARM_KINDS } from '../monitor/alarms.js';
import { EVENT_KINDS } from '../monitor/stream-events.js';
import type { RunView } from '../run/run-view.js';
import { figuresOf } from '../store/thin-solution.js';
import { type Answer, plain } from './answers.js';
import { HEALTH_PATH, METRICS_PATH } from './protocol.js';

type Sample = readonly [value: number | undefined, labels?: Record<string, string>];
type Metric = readonly [name: string, help: string, samples: readonly Sample[]];

const PHASES = ['streaming', 'solving', 'refining', 'done', 'failed', 'stopped'];

/** What it gives on subscription, if anything. */
const current = <T>(values$: Observable<T>): Promise<T | undefined> =>
  firstValueFrom(merge(values$, of(undefined)));

async function metricsOf({ status$, solution$, monitor }: RunView): Promise<Metric[]> {
  const [status, solution] = [await current(status$), await current(solution$)];
  const [alarms = [], events = []] = [await current(monitor.alarms$), await current(monitor.events$)];
  const byKind = (kinds: object, all: readonly { kind: string }[]): Sample[] =>
    Object.keys(kinds).map((kind) => [all.filter((one) => one.kind === kind).length, { kind }]);
  const byStream = (of: (stream: (typeof STREAMS)[number]) => number | undefined): Sample[] =>
    STREAMS.map((stream) => [of(stream), { stream }]);
  const setAside = STREAMS.flatMap((stream) =>
    Object.entries(status?.records[stream].setAside ?? {}).map(([reason, count]): Sample => [
      count,
      { stream, reason },
    ]),
  );
  const figures = solution && figuresOf(solution);
  return [
    [
      'phase',
      '1 for what the run is doing.',
      PHASES.map((phase) => [Number(status?.phase === phase), { phase }]),
    ],
    ['mission_time_seconds', 'How far the run has read, past 2000-01-01 12:00:00.', [[status?.time]]],
    ['arcs', 'Arcs that are fit for use.', [[status?.arcs]]],
    ['records_read', 'Records that are accounted for.', byStream((stream) => status?.records[stream].read)],
    ['records_used', 'Records that are used.', byStream((stream) => status?.records[stream].used)],
    ['records_set_aside', 'Records that are not used.', setAside],
    [
      'stream_silent',
      '1 while a live stream is overdue.',
      byStream((stream) => Number(status?.silent?.includes(stream) ?? false)),
    ],
    [
      'noise',
      "The instrument's in the last arc that showed it, in the observable's SI unit.",
      [[monitor.noise]],
    ],
    ['events', 'Events so far.', byKind(EVENT_KINDS, events)],
    ['alarms_raised', 'Alarms so far.', byKind(ALARM_KINDS, alarms)],
    [
      'alarms_active',
      'Alarms that have not cleared.',
      byKind(
        ALARM_KINDS,
        alarms.filter(({ state }) => state === 'active'),
      ),
    ],
    [
      'alarms_unacknowledged',
      'Alarms that nobody has acknowledged.',
      [[alarms.filter((one) => !one.acknowledged).length]],
    ],
    ['webhook_backlog', 'Messages that the webhook has yet to get.', [[monitor.unsent ?? 0]]],
    ['sigma0', "The latest solution's fit.", [[solution?.sigma0]]],
    ['resolved_degree', "Where the latest solution's error reaches its signal.", [[figures?.resolvedDegree]]],
    ['geoid_error_meters', "The latest solution's formal error, RMS.", [[figures?.selenoidError]]],
    ['resident_memory_bytes', 'Of the process.', [[process.memoryUsage.rss()]]],
  ];
}

/** Undefined for any other path. All are gauges, since a revision takes counts back. */
export async function answerMetrics(path: string, run: RunView): Promise<Answer | undefined> {
  if (path === HEALTH_PATH)
    return (await current(run.status$))?.phase === 'failed' ? plain(503, 'failed\n') : plain(200, 'ok\n');
  if (path !== METRICS_PATH) return undefined;
  const { Gauge, Registry } = await import('prom-client');
  const registry = new Registry();
  for (const [name, help, samples] of await metricsOf(run)) {
    const known = samples.filter(([value]) => value !== undefined);
    if (known.length === 0) continue;
    const gauge = new Gauge({
      name: `ebbflow_${name}`,
      help,
      labelNames: Object.keys(known[0][1] ?? {}),
      registers: [registry],
    });
    for (const [value, labels = {}] of known) gauge.set(labels, value!);
  }
  return { status: 200, type: registry.contentType, body: await registry.metrics() };
}
