// A run's ranging residuals by its arcs' lowest height: `node bench/residuals-by-height.js RUN DAYS`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { median } from '../dist/base/statistics.js';
import { arcsOf, fromFiles, readGravityModel } from '../dist/library/index.js';

const FLOORS_KM = [0, 15, 30, 45];
const [run, days] = process.argv.slice(2);
const { radius } = await readGravityModel(join(run, 'solution.gfc'));

// The run cuts its arcs at manoeuvres too, so the heights are matched by time.
const [times, heights] = [[], []];
for await (const { time, step, positions } of arcsOf(await fromFiles(days))) {
  for (let at = 0; at < positions[0].length; at += 3) {
    const height =
      Math.min(...positions.map((xyz) => Math.hypot(xyz[at], xyz[at + 1], xyz[at + 2]))) - radius;
    if (Number.isNaN(height)) continue;
    times.push(time + (step * at) / 3);
    heights.push(height);
  }
}

let next = 0;
const arcs = parse(readFileSync(join(run, 'arcs.csv')), { columns: true, cast: true })
  .filter((arc) => arc.residual_rms !== '')
  .map(({ start, end, residual_rms: residual }) => {
    let lowest = Infinity;
    for (; times[next] <= end; next++) if (times[next] >= start) lowest = Math.min(lowest, heights[next]);
    return { lowest, residual };
  })
  .filter(({ lowest }) => lowest < Infinity);

for (const floor of FLOORS_KM) {
  const residuals = arcs.filter(({ lowest }) => lowest > 1000 * floor).map(({ residual }) => residual);
  if (residuals.length > 0)
    console.log(
      `${residuals.length} arcs stay above ${floor} km: median residual ${(1e6 * median(residuals)).toFixed(3)} µm/s`,
    );
}
