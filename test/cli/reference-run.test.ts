import { expect } from 'vitest';
import { ebbflow, scratchFolder } from '../support/command.js';
import { errorsOf } from '../support/mission.js';
import { readModel, readResults } from '../support/results.js';
import { shared, sharedTest } from '../support/shared.js';

const scratch = scratchFolder();

sharedTest("the reference run lands on GROOPS's coefficients and formal errors", async () => {
  const { status } = await ebbflow(
    'replay',
    shared('reference/days'),
    ...'--headless --degree 30 --forces earth,sun --weights fixed --passes 1 --kaula off'.split(' '),
    `--prior=${shared('reference/prior.gfc')}`,
    `--kernel=${shared('data/ephemeris/moon_pa_de421_1900-2050.bpc')}`,
    `--kernel=${shared('data/ephemeris/de440s_2000_2030_excerpt.bsp')}`,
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
