// Exclusions, a stored run as the input, and the residuals of one.
import { cpSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { unpack } from '#dist/base/packing.js';
import { median } from '#dist/base/statistics.js';
import { readExclusions } from '#dist/formats/manoeuvre-list.js';
import { fromIso } from '#dist/physics/time.js';
import { denyWebGl, start, textOf, viewInPlace } from '../dashboard/page-support.js';
import { needBrowser, withPage } from '../support/browser.js';
import { ebbflow, scratchFolder } from '../support/command.js';
import { readResults, readTable } from '../support/results.js';
import { dirtyDays, expectSameRun, SMALL_RUN } from '../support/runs.js';

needBrowser();

const scratch = scratchFolder();
const [days, whole, edited, list] = [
  scratch('days'),
  scratch('whole'),
  scratch('edited'),
  scratch('exclude.csv'),
];
const REASON = '=wheel #2, "stuck" <b>';
const replay = (input, out, ...more) =>
  ebbflow('replay', input, ...SMALL_RUN, '--passes', 3, '--out', out, ...more);
const copyOf = (run, name) => (cpSync(run, scratch(name), { recursive: true }), scratch(name));
const textIn = (...path) => readFileSync(scratch(...path), 'utf8');

beforeAll(async () => {
  await dirtyDays(days, 1, '--jumps-per-day', 2);
  writeFileSync(
    list,
    `start,end,reason\n2012-03-01 06:00,2012-03-01 07:30,"${REASON.replaceAll('"', '""')}"\n`,
  );
  await Promise.all([replay(days, whole), replay(days, edited, '--exclude', list)]);
});

test('an exclusion sets its records aside with its reason, and the results hold it so that the run can be repeated', async () => {
  const { flags, summary } = readResults(edited);
  const exclusion = { start: fromIso('2012-03-01T06:00'), end: fromIso('2012-03-01T07:30'), reason: REASON };
  const excluded = flags.filter(({ reason }) => reason === 'excluded');
  expect([excluded[0].time, excluded.at(-1).time, excluded[0].detail]).toEqual([
    `${exclusion.start}`,
    `${exclusion.end}`,
    `'${REASON}`,
  ]);
  expect(summary.exclusions).toEqual([exclusion]);
  expect(
    await readExclusions(scratch('edited', 'exclusions.csv'), expect.unreachable, {
      unstated: 'utc',
      run: 'tdb',
    }),
  ).toEqual([exclusion]);
  expect(textIn('edited', 'solution.gfc')).toMatch(/option_exclude +1, checksum/);
});

test("a spreadsheet's reason may span lines, and later lines keep their numbers", async () => {
  const path = scratch('cells.csv');
  const read = () => readExclusions(path, expect.unreachable, { unstated: 'tdb', run: 'tdb' });
  const text = 'start,reason,end\r\n2012-03-01 06:00,"first\nsecond",2012-03-01 07:30\r\n';
  writeFileSync(path, text);
  expect(await read()).toMatchObject([{ end: fromIso('2012-03-01T07:30'), reason: 'first second' }]);
  writeFileSync(path, `${text}soon,,later\r\n`);
  await expect(read()).rejects.toThrow('cells.csv:4:');
});

test("a stored run's map of residuals has them along its tracks", async () => {
  const { url } = await viewInPlace(whole);
  const { values } = unpack(new Uint8Array(await (await fetch(`${url}api/residual-map`)).arrayBuffer()));
  const flown = values.filter((value) => value > 0);
  expect(flown.length / values.length).toBeCloseTo(0.1, 1);
  expect(median(flown) / 1e-6).toBeCloseTo(0.8, 0);
});

test('a stored run is revised for an exclusion, and for taking it back', async () => {
  const out = copyOf(whole, 'revised');
  const revised = await replay(days, out, '--exclude', list);
  expect(revised.stderr).toContain('Exclusions added: 1; taken back: 0');
  expect(revised.stdout).toMatch(/it has moved by \S+ m RMS/);
  await expectSameRun(out, edited);
  await replay(days, out);
  await expectSameRun(out, whole);
  expect(textIn('revised', 'events.csv')).toBe(textIn('whole', 'events.csv'));
  expect(readTable(scratch('revised', 'exclusions.csv'))).toEqual([]);
});

test('a stored run is the input of another, with the same arcs, flags and events as its files, at any degree', async () => {
  await replay(whole, scratch('second'), '--exclude', list);
  await expectSameRun(scratch('second'), edited);
  expect(textIn('second', 'events.csv')).toBe(textIn('edited', 'events.csv'));
  // It inherits the exclusion.
  await replay(edited, scratch('higher'), '--degree', 7, '--passes', 1);
  const arcsOf = (run) => readResults(run).arcs.map(({ start: first, end }) => [first, end]);
  expect(arcsOf(scratch('higher'))).toEqual(arcsOf(edited));
  expect(textIn('higher', 'solution.gfc')).toMatch(/max_degree +7/);
  expect(await replay(whole, whole)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Give another --out'),
  });
});

test('a run whose files are gone is left as it is, with the way out', async () => {
  const [folder, out] = [copyOf(days, 'passing'), scratch('orphan')];
  await dirtyDays(scratch('later'), 0.1, '--start', '2012-03-03');
  await ebbflow('check', folder, '--headless', '--out', out);
  const before = readResults(out);
  renameSync(folder, scratch('gone'));
  const refused = await ebbflow('check', scratch('later'), '--headless', '--exclude', list, '--out', out);
  expect(refused).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/cannot be revised.*no longer there.*--out OTHER/),
  });
  await ebbflow('check', scratch('gone'), '--headless', '--out', out);
  expect(readResults(out)).toEqual(before);
});

test('the console excludes an interval, shows what that did to the field, and takes it back', async () => {
  const out = copyOf(whole, 'console');
  const flags = SMALL_RUN.filter((flag) => flag !== '--headless');
  const { url } = await start(
    'replay',
    days,
    ...flags,
    '--passes',
    3,
    '--speed',
    'max',
    '--port',
    0,
    '--out',
    out,
  );
  const errors = await withPage('about:blank', async (page) => {
    await denyWebGl(page);
    await page.goto(`${url}#tab=quality`);
    await textOf(page, '#phase').toBe('Done');
    await page.click('#exclusion-button');
    await page.fill('#exclusion-start', '2012-03-01 06:00:00');
    await page.fill('#exclusion-end', '2012-03-01 07:30');
    await page.fill('#exclusion-reason', REASON);
    await page.click('#exclusion-form button');
    await textOf(page, '#revision-text').toMatch(/has moved by [1-9][\d.]* m+ RMS\.$/);
    expect(await page.textContent('#exclusion-list')).toContain(REASON);
    await expectSameRun(out, edited);
    await page.click('#exclusion-list button');
    await expect.poll(() => readResults(out).summary.exclusions, { timeout: 120_000 }).toEqual([]);
    await textOf(page, '#phase').toBe('Done');
    await expectSameRun(out, whole);
  });
  // A look-up may meet the moment at which the store is closed for the revision.
  expect(errors.filter((error) => !error.includes('status of 500'))).toEqual([]);
});

test("a command writes the last pass's residuals, with places that agree with those of the flags", async () => {
  expect((await ebbflow('residuals', whole, '--out', scratch('residuals.csv'))).status).toBe(0);
  const rows = readTable(scratch('residuals.csv'));
  const { summary, arcs } = readResults(whole);
  expect(rows).toHaveLength(summary.records.ranging.used);
  expect(new Set(rows.map(({ field }) => field))).toEqual(new Set(['last pass']));
  const own = rows.filter(({ arc }) => arc === arcs[3].start).map(({ residual }) => Number(residual));
  expect(Math.hypot(...own) / Math.sqrt(own.length) / arcs[3].residual_rms).toBeCloseTo(1, 5);

  const { openRun } = await import('#dist/library/index.js');
  const run = await openRun(whole);
  const flags = [];
  for await (const flag of run.flags())
    if (flag.reason === 'duplicate' && flag.stream === 'ranging') flags.push(flag);
  await run.close();
  const { latitude, longitude, height } = rows.find(({ time }) => Number(time) === flags[0].time);
  // A flag has the place of the nearest orbit record, which may be a second off.
  expect(
    [
      latitude - flags[0].place.latitude,
      longitude - flags[0].place.longitude,
      (height - flags[0].place.altitude) / 100,
    ].map(Math.abs),
  ).toEqual(Array(3).fill(expect.closeTo(0, 0.5)));
  const hour = await ebbflow('residuals', whole, '--from', '2012-03-01T01:00', '--to', '2012-03-01T01:01');
  expect(
    hour.stdout
      .trim()
      .split('\n')
      .map((line) => line.split(',')[1]),
  ).toEqual(['date', ...['00', '20', '40'].map((s) => `2012-03-01T01:00:${s}`)]);
});
