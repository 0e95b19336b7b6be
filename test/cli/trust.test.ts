// Doubts, provenance and maps of trust, as the commands give them.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { VERSION } from '#dist/base/version.js';
import { formatGravityModel, mapOf } from '#dist/library/index.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { denyWebGl, start, textOf } from '../dashboard/page-support.js';
import { needBrowser, withPage } from '../support/browser.js';
import { ebbflow, scratchFolder } from '../support/command.js';
import { readModel, readResults, readTable } from '../support/results.js';

needBrowser();

const scratch = scratchFolder();
const [days, good, bad, odd] = ['days', 'good', 'bad', 'odd <b>.gfc'].map((name) => scratch(name));
const replay = (out, ...more) =>
  ebbflow(
    'replay',
    days,
    '--headless',
    '--forces',
    'none',
    '--threads',
    1,
    '--strict',
    '--out',
    out,
    ...more,
  );
let ran;

beforeAll(async () => {
  await ebbflow('simulate', '--days', 4, '--degree', 20, '--sampling', 30, '--forces', 'none', '--out', days);
  writeFileSync(odd, formatGravityModel({ ...degreeTwoMoon(), frameName: 'mean-Earth axes' }));
  ran = await Promise.all([
    replay(good, '--degree', 20, '--hold-out', 8, '--name', 'Four days'),
    replay(bad, '--degree', 5, '--passes', 2, '--prior', odd, '--reference', odd),
  ]);
});

test('a sound run has no doubt, and names its version, its inputs and its model', async () => {
  const { summary, arcs } = readResults(good);
  expect([ran[0].status, summary.doubts, ran[0].stdout.trim().split('\n').at(-1)]).toEqual([
    0,
    [],
    'No doubts',
  ]);
  expect(await readModel(scratch('good', 'solution.gfc'))).toMatchObject({ name: 'Four_days', doubts: [] });
  expect(summary).toMatchObject({ name: 'Four days', version: VERSION, holdOut: { arcs: 12 } });
  expect(arcs.flatMap(({ held_out: isOut }, k) => (isOut === '1' ? k : []))).toEqual(
    Array.from({ length: 12 }, (_, k) => 8 * k + 7),
  );
  expect(summary.inputs.filter(({ path }) => path.includes('kbr1c'))).toHaveLength(4);
  for (const { path, sha256 } of summary.inputs)
    expect(createHash('sha256').update(readFileSync(path)).digest('hex')).toBe(sha256);
  expect(readResults(bad).summary.inputs.map(({ path }) => path)).toContain(resolve(odd));
});

test('the same doubts end the output and stand in the summary and the model, and --strict fails the run', async () => {
  const { doubts } = readResults(bad).summary;
  expect(doubts.map(({ kind }) => kind)).toEqual(
    expect.arrayContaining(['not-converged', 'residuals', 'input']),
  );
  expect(doubts.filter(({ kind }) => kind === 'input')).toEqual([
    { kind: 'input', text: expect.stringMatching(/odd <b>.gfc: .*mean-Earth/) },
  ]);
  expect(ran[1].status).toBe(3);
  expect(ran[1].stdout.trim().split('\n').slice(-doubts.length)).toEqual(
    doubts.map(({ kind, text }) => `- ${kind}: ${text}`),
  );
  expect((await readModel(scratch('bad', 'solution.gfc'))).doubts).toEqual(doubts);
});

test('whoever uses the model hears its doubts', async () => {
  const model = scratch('bad', 'solution.gfc');
  const uses = await Promise.all([
    ebbflow('compare', model, scratch('days', 'truth.gfc')),
    ebbflow('grid', bad, '--at', '0,0'),
    replay(scratch('next'), '--degree', 4, '--prior', model, '--passes', 1, '--to', '2012-03-02'),
  ]);
  for (const { stderr } of uses) expect(stderr).toMatch(/has a doubt \(not-converged\): The passes/);
  expect(readResults(scratch('next')).summary.doubts).toContainEqual({
    kind: 'prior',
    text: expect.stringMatching(/doubts of its own: not-converged/),
  });
});

test("the console shows a run's doubts as text, and its degree strength", async () => {
  const { url, stop } = await start('view', bad, '--port', 0);
  const { doubts } = readResults(bad).summary;
  await withPage('about:blank', async (page) => {
    await denyWebGl(page);
    await page.goto(`${url}#layer=degree-strength`);
    await textOf(page, '#phase').toBe(`Done, with ${doubts.length} doubts`);
    expect(await page.locator('#doubt-list li:visible').allTextContents()).toEqual(
      doubts.map(({ kind, text }) => `${kind} ${text}`),
    );
    expect(await page.locator('#layer').inputValue()).toBe('degree-strength');
  });
  expect((await stop()).stderr).toContain('has a doubt (residuals)');
});

test("on four days a run's error map holds on flown and unflown ground, and a bare model's says that it shows no pattern", async () => {
  const mapped = async (source, quantity) => {
    const out = scratch(`${quantity}.csv`);
    const { stderr } = await ebbflow('grid', source, '--quantity', quantity, '--step', 5, '--out', out);
    return { stderr, values: readTable(out).map(({ value }) => Number(value)) };
  };
  const [field, reference] = await Promise.all(
    [scratch('good', 'solution.gfc'), scratch('days', 'truth.gfc')].map(readModel),
  );
  const [errors, strength] = [await mapped(good, 'error'), await mapped(good, 'degree-strength')];
  const truly = mapOf(field, { reference, step: 5 }).values;
  const cells = [...errors.values.keys()].sort((a, b) => errors.values[a] - errors.values[b]);
  const [flown, unflown] = [cells.slice(0, cells.length / 5), cells.slice(-cells.length / 5)];
  const mean = (part, of) => part.reduce((sum, cell) => sum + of(cell), 0) / part.length;
  for (const part of [flown, unflown])
    expect(
      Math.abs(Math.log(mean(part, (cell) => (truly[cell] / errors.values[cell]) ** 2)) / 2),
    ).toBeLessThan(Math.log(2));
  expect(errors.values[unflown[0]] / errors.values[flown.at(-1)]).toBeGreaterThan(30);
  expect(mean(flown, (cell) => strength.values[cell])).toBeGreaterThan(19);
  expect(mean(unflown, (cell) => strength.values[cell])).toBeLessThan(14);
  expect(errors.stderr).not.toContain('warning');
  expect((await mapped(scratch('good', 'solution.gfc'), 'error')).stderr).toMatch(
    /warning: .* does not show where its errors are[^]*shows no pattern/,
  );
});
