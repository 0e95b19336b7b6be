import { writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { formatGfc } from '#dist/formats/gfc.js';
import { rescale } from '#dist/physics/field.js';
import { ebbflow, scratchFolder } from '../support/command.js';
import { errorsOf } from '../support/mission.js';
import { readModel, readResults } from '../support/results.js';
import { shared, sharedTest } from '../support/shared.js';

const scratch = scratchFolder();
const KERNELS = ['moon_pa_de421_1900-2050.bpc', 'de440s_2000_2030_excerpt.bsp'].map(
  (name) => `--kernel=${shared(`data/ephemeris/${name}`)}`,
);

sharedTest("the reference run lands on GROOPS's coefficients and formal errors", async () => {
  const { status } = await ebbflow(
    'replay',
    shared('reference/days'),
    ...'--headless --degree 30 --forces earth,sun --weights fixed --passes 1 --kaula off'.split(' '),
    `--prior=${shared('reference/prior.gfc')}`,
    ...KERNELS,
    `--out=${scratch('run')}`,
  );
  expect(status).toBe(0);
  const ours = await readModel(scratch('run', 'solution.gfc'));
  const groops = await readModel(shared('reference/groops-solution.gfc'));
  expect(errorsOf(groops, ours).sigmasRms).toBeLessThan(0.25);
  for (const kind of ['c', 's']) {
    const ratios = [...groops.errors[kind].entries()]
      .filter(([, sigma]) => sigma > 0)
      .map(([i, sigma]) => ours.errors[kind][i] / sigma);
    expect(Math.max(...ratios.map((ratio) => Math.abs(ratio - 1)))).toBeLessThan(0.02);
  }

  const { summary, flags, arcs } = readResults(scratch('run'));
  expect(summary).toMatchObject({
    arcs: 336,
    constrained: false,
    simulated: true,
    records: { ranging: { read: 241_920 } },
  });
  expect(summary.sigma0).toBeCloseTo(1, 2);
  expect(flags.length).toBeLessThan(1e-4 * 241_920);
  expect(arcs).toHaveLength(336);
});

sharedTest("GROOPS's days, which have no tide, give the true GM and Love numbers of zero", async () => {
  const truth = await readModel(shared('reference/truth.gfc'));
  const wrong = rescale(truth, { gm: truth.gm * (1 + 2e-6), radius: truth.radius });
  writeFileSync(scratch('wrong-gm.gfc'), formatGfc({ ...wrong, c: wrong.c.with(0, 1) }, {}));
  const { status } = await ebbflow(
    'replay',
    shared('reference/days'),
    ...'--headless --degree 4 --forces earth,sun,tides --k3 0 --estimate gm,k20,k21,k22 --passes 1'.split(
      ' ',
    ),
    `--prior=${scratch('wrong-gm.gfc')}`,
    ...KERNELS,
    `--out=${scratch('parameters')}`,
  );
  expect(status).toBe(0);
  const { gm, k20, k21, k22 } = readResults(scratch('parameters')).summary.parameters;
  expect(Math.abs(gm.value - truth.gm)).toBeLessThan(3 * gm.sigma);
  expect(gm.sigma).toBeLessThan((wrong.gm - truth.gm) / 10);
  for (const { value, sigma } of [k20, k21, k22]) {
    expect(Math.abs(value)).toBeLessThan(3 * sigma);
    // The a-priori k2 is ruled out.
    expect(3 * sigma).toBeLessThan(0.0213);
  }
  const solution = await readModel(scratch('parameters', 'solution.gfc'));
  expect([solution.gm, solution.c[0]]).toEqual([gm.value, 1]);
});
