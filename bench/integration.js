// How well low arcs fit the field of degree 900 in which they were flown. The argument may name a model to continue.
import { fitArc, systemOf } from '../dist/estimator/arc/fit.js';
import { rangingResiduals } from '../dist/estimator/arc/compression.js';
import { rms } from '../dist/base/statistics.js';
import { readGravityModel } from '../dist/formats/gravity-model.js';
import { degreeTwoMoon } from '../dist/physics/bodies/moon.js';
import { contextFor, flyLowArc, recorded, roughened } from './low-arc.js';

const NOISE = { position: 10, rate: 3e-8 };
const SECONDS = 3600;
const CASES = {
  whole: {},
  'ends at periapsis': { to: SECONDS / 2 },
  'starts at periapsis': { from: SECONDS / 2 },
  'time bias of 1 s': { timeBias: 1 },
  'no ranging noise': { noise: { position: NOISE.position } },
};

const [path] = process.argv.slice(2);
const field = roughened(path ? await readGravityModel(path, console.warn) : degreeTwoMoon(), 900);
const microns = (value) => (1e6 * value).toFixed(4);

console.log(
  '| Lowest | Step | Arc | Fine steps | Noise drawn, µm/s | Residuals, µm/s |\n| --- | --- | --- | --- | --- | --- |',
);
for (const [height, step] of [
  [15_000, 5],
  [10_000, 2],
]) {
  const flown = flyLowArc(field, { height, step: 1, count: SECONDS, substeps: 1 });
  for (const [name, choice] of Object.entries(CASES)) {
    const arc = recorded(flown, { step, noise: NOISE, ...choice });
    const exact = recorded(flown, { step, ...choice, noise: {} });
    const fit = fitArc(
      arc,
      contextFor(field, { degree: 60, sigmaRanging: NOISE.rate, timeBias: choice.timeBias }),
      false,
    );
    const { residualRms } = rangingResiduals(systemOf(fit, NOISE.rate));
    const drawn = rms(arc.rate.map((value, i) => value - exact.rate[i]));
    const cells = [
      `${(flown.lowest / 1000).toFixed(1)} km`,
      `${step} s`,
      name,
      fit.orbits[0].fineness ?? 'none',
    ];
    console.log(`| ${[...cells, microns(drawn), microns(residualRms)].join(' | ')} |`);
  }
}
