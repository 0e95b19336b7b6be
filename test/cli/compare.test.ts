import { expect, test } from 'vitest';
import { scratchFiles } from '../formats/read.js';
import { ebbflow } from '../support/command.js';
import { shared, sharedTest } from '../support/shared.js';

const write = scratchFiles();
const model = (name: string, gm: number, rows: string) =>
  write(`gravity_constant ${gm}\nradius 1e6\nend_of_head\ngfc 2 1 0 0\n${rows}\n`, name);
const compare = async (a: string, b: string) => JSON.parse((await ebbflow('compare', a, b, '--json')).stdout);

test('b is rescaled to a, and the lower degree ends the list', async () => {
  const a = model('a.gfc', 1e12, 'gfc 2 0 3e-6 0 1e-8 0\ngfc 2 2 4e-6 0 0 0\ngfc 3 0 1e-6 0 0 0');
  const b = model('b.gfc', 2e12, 'gfc 2 0 1.5e-6 0\ngfc 2 2 0 0');
  const near = (value: number) => expect.closeTo(value, 14);
  expect((await compare(a, b)).degrees).toEqual([
    {
      degree: 2,
      signal: near(5e-6 / Math.sqrt(5)),
      difference: near(4e-6 / Math.sqrt(5)),
      errorA: near(1e-8 / Math.sqrt(5)),
      errorB: null,
      correlation: near(0.6),
      selenoid: { signal: near(5), difference: near(4), errorA: near(0.01), errorB: null },
    },
  ]);
  const { stdout, stderr } = await ebbflow('compare', a, b);
  expect(stdout).toMatch(/2 +2\.236e-6 +1\.789e-6 +4\.472e-9 +- +0\.600000 +5\.000e\+0 +4\.000e\+0/);
  expect(stderr).toContain('another body');
});

sharedTest("GROOPS's solution has the selenoid errors that GROOPS reports", async () => {
  const { selenoid } = await compare(shared('reference/groops-solution.gfc'), shared('reference/truth.gfc'));
  expect(1000 * selenoid.difference).toBeCloseTo(1.18, 2);
  expect(1000 * selenoid.errorA).toBeCloseTo(1.34, 2);
});

test('a file that is no model is named, with status 2', async () => {
  const path = write('hello', 'notes.txt');
  expect(await ebbflow('compare', path, path)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('notes.txt: is not a gravity model'),
  });
});
