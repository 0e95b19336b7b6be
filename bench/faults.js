// What a check has found in simulated days, by height: `node bench/faults.js DAYS RUN`, after `ebbflow check DAYS --out RUN`.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { median } from '../dist/base/statistics.js';
import { MOON } from '../dist/physics/bodies/moon.js';
import { DAY } from '../dist/physics/time.js';
import { RunStore } from '../dist/store/run-store.js';

/** km: where the classes of height begin. */
const HEIGHTS = [0, 15, 20, 25, 30, 40, 55];
/** Seconds by which a manoeuvre may lie off its time, as may a spell's end. */
const NEAR = { manoeuvre: 30, noisy: 900 };

const [days, run] = process.argv.slice(2);
const table = (folder, name) =>
  existsSync(join(folder, name)) ? parse(readFileSync(join(folder, name)), { columns: true }) : [];
const [planted, flags, events] = [
  table(days, 'faults.csv'),
  table(run, 'flags.csv'),
  table(run, 'events.csv'),
];

const store = await RunStore.open(run);
const arcs = [];
for await (const { segment } of store.entries()) {
  if (!segment.arc) continue;
  const [positions] = (await store.arc(segment.index)).positions;
  const heights = Float32Array.from(
    { length: positions.length / 3 },
    (_, i) => (Math.hypot(...positions.subarray(3 * i, 3 * i + 3)) - MOON.radius) / 1000,
  );
  const known = heights.filter(Number.isFinite);
  arcs.push({ ...segment.arc, heights: known, lowest: Math.min(...known) });
}
await store.close();

const arcAt = (time) => arcs.findLast(({ start }) => start <= time) ?? arcs[0];
function heightAt(time) {
  const { start, end, heights } = arcAt(time);
  return heights[Math.round((heights.length - 1) * Math.max(0, Math.min(1, (time - start) / (end - start))))];
}
const classOf = (height) => HEIGHTS.findLastIndex((least) => height >= least);

const reasons = new Map(
  flags.filter(({ stream }) => stream === 'ranging').map(({ time, reason }) => [time, reason]),
);
// A record that is set aside for another reason is never tested.
const spikes = planted.filter(
  ({ kind, time }) => kind === 'spike' && (reasons.get(time) ?? 'spike') === 'spike',
);
const jumps = planted.filter(({ kind }) => kind === 'jump');
const isFound = ({ kind, time }) =>
  kind === 'spike' ? reasons.has(time) : events.some((one) => one.kind === kind && one.start === time);
const isPlanted = (kind, time, reach = 0) =>
  planted.some((one) => one.kind.startsWith(kind) && Math.abs(one.time - time) <= reach);
const falseFlags = flags.filter(({ reason, time }) => reason === 'spike' && !isPlanted('spike', time));
const firings = table(days, 'manoeuvres.csv').filter(({ event }) => event !== 'start');
const isTrue = ({ kind, start, end }) =>
  kind === 'manoeuvre'
    ? firings.some((one) => +start <= +one.end + NEAR.manoeuvre && +end >= one.start - NEAR.manoeuvre)
    : isPlanted(kind, start, NEAR[kind]);
const falseEvents = events.filter((event) => !isTrue(event));

const share = (faults) => `${faults.filter(isFound).length} of ${faults.length}`;
const micro = (values) => (values.length > 0 ? Number((1e6 * median(values)).toPrecision(2)) : '');
console.table(
  HEIGHTS.map((least, k) => {
    const within = (all) => all.filter(({ time, start = time }) => classOf(heightAt(Number(start))) === k);
    const own = arcs.filter(({ lowest }) => classOf(lowest) === k);
    return {
      'from km': least,
      spikes: share(within(spikes)),
      jumps: share(within(jumps)),
      'false flags': within(falseFlags).length,
      'false events': within(falseEvents).length,
      'arcs, by their lowest': own.length,
      'their spikes': share(spikes.filter(({ time }) => own.includes(arcAt(Number(time))))),
      'noise, µm/s': micro(own.flatMap(({ noise }) => noise ?? [])),
      'smallest spike': micro(own.flatMap(({ smallestSpike }) => smallestSpike ?? [])),
    };
  }),
);
const found = firings.filter(({ start, end }) =>
  events.some((one) => one.kind === 'manoeuvre' && +one.start <= +end && +one.end >= +start),
);
console.log(
  `${found.length} of ${firings.length} manoeuvres; ${falseFlags.length} false flags in ${((arcs.at(-1).end - arcs[0].start) / DAY).toFixed(1)} days`,
);
for (const { kind, start, detail } of falseEvents)
  console.log(`not planted: ${kind} at ${start}, ${heightAt(Number(start)).toFixed(0)} km: ${detail}`);
