import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { toIso } from '#dist/physics/time.js';
import { needBrowser, withPage } from '../support/browser.js';
import { ebbflow, scratchFolder, startForTest } from '../support/command.js';
import { expectAllFound, plantedIn } from '../support/faults.js';
import { readResults, readTable } from '../support/results.js';
import { dirtyDays, PATIENCE } from '../support/runs.js';
import { denyWebGl, lookAt, textOf, viewInPlace } from '../dashboard/page-support.js';

needBrowser();

const scratch = scratchFolder();
const [dirty, clean, checked] = [scratch('dirty'), scratch('clean'), scratch('checked')];
const SAMPLING = 10;
let check;

beforeAll(async () => {
  await dirtyDays(dirty, 2, '--sampling', SAMPLING, '--jumps-per-day', 2, '--noisy-spells-per-day', 1);
  await dirtyDays(clean, 1, '--faults', 'none');
  check = await ebbflow('check', dirty, '--headless', '--strict', '--alarm', 'gap=60', '--out', checked);
});

test('each planted fault is in the result files with its kind, stream, start and end, and nothing else is', () => {
  expectAllFound(dirty, checked, SAMPLING);
  const { summary, arcs } = readResults(checked);
  expect(summary.noise / 1e-6).toBeCloseTo(1, 0.7);
  expect(
    arcs.filter(({ noise, smallest_spike }) => !(smallest_spike > 5 * noise && noise > 0)).length,
  ).toBeLessThan(3);
  for (const { start } of plantedIn(dirty).filter(({ kind }) => kind === 'jump'))
    expect(arcs.filter((arc) => arc.start < start && arc.end >= start)).toEqual([]);
});

test('its alarms reach the terminal and alarms.csv, and --strict then exits with 3', () => {
  const rings = ({ kind, start, end }) => kind && (kind !== 'gap' || end - start + SAMPLING >= 60);
  const expected = plantedIn(dirty)
    .filter(rings)
    .map(({ kind, stream }) => `${kind} ${stream} cleared`);
  const alarms = readTable(scratch('checked', 'alarms.csv'));
  expect(alarms.map(({ kind, stream, state }) => `${kind} ${stream} ${state}`).sort()).toEqual(
    expected.sort(),
  );
  expect(check.stderr.match(/^alarm: /gm)).toHaveLength(alarms.length);
  expect(check.status).toBe(3);
});

async function expectDetail(page, { kind, reason, stream, start, end }, time) {
  await page.click(`#events button:has-text("${time.slice(5)}"):has-text("${kind ?? reason}")`);
  await textOf(page, '#detail-extent').toContain(
    end > start ? `${time} to ${toIso(end).replace('T', ' ')}` : time,
  );
  expect(await page.textContent('#detail-title')).toMatch(
    new RegExp(`^${kind ?? reason} in ${stream.replace('-', ' ')}$`, 'i'),
  );
  const clocks = await page.locator('#detail-records tr:not(:first-child) th').allTextContents();
  const beside = [start - SAMPLING, end + SAMPLING].map((one) => toIso(one).slice(-8));
  // An orbit's tags may lie a little off those of the ranging.
  expect(clocks.map((clock) => clock.slice(0, 7))).toEqual(
    expect.arrayContaining(beside.map((clock) => clock.slice(0, 7))),
  );
}

test('each has a row on the page, a place on the time bar, and the records on both sides', async () => {
  const { url } = await viewInPlace(checked);
  const { arcs } = readResults(checked);
  const errors = await withPage('about:blank', async (page) => {
    await denyWebGl(page);
    await page.goto(url);
    await page.waitForSelector('#phase:text("Done")');
    const [first, last] = [Number(arcs[0].start), Number(arcs.at(-1).end)];
    const pixelAt = (lane, time) =>
      page.evaluate(
        ([y, x]) => {
          const canvas = document.querySelector('#lanes');
          return [
            ...canvas.getContext('2d').getImageData(canvas.width * x - 1, canvas.height * y, 3, 1).data,
          ].join();
        },
        [(lane + 0.5) / 6, (time - first) / (last - first)],
      );
    const planted = plantedIn(dirty);
    const shown = planted.filter(
      ({ kind, reason }, i) => kind || planted.findIndex((one) => one.reason === reason) === i,
    );
    for (const { kind, reason, stream, start, end } of shown) {
      const time = toIso(kind === 'noisy' ? (start + end) / 2 : start).replace('T', ' ');
      await lookAt(
        page,
        new URLSearchParams({
          list: kind ? 'events' : 'flags',
          search: `${kind === 'noisy' ? time.slice(0, 7) : time} ${kind ?? reason}`,
        }).toString(),
      );
      if (kind !== 'noisy') await expectDetail(page, { kind, reason, stream, start, end }, time);
      else await page.waitForSelector('#events button.event:has-text("times the usual noise")');
      const [lane, colour] =
        kind === 'gap'
          ? [['ranging', 'orbit-a', 'orbit-b'].indexOf(stream), '255,105,97']
          : kind
            ? [5, '190,130,255']
            : [4, '255,198,64'];
      expect(await pixelAt(lane, (start + end) / 2)).toContain(colour);
    }

    await page.click('#worst-arc');
    const worst = arcs.reduce((a, b) => (Number(b.noise) > Number(a.noise) ? b : a));
    const noise = `Noise ${Number((1e6 * worst.noise).toPrecision(3))} µm/s`;
    await textOf(page, '#detail-extent').toContain(toIso(Number(worst.start)).replace('T', ' '));
    await textOf(page, '#events button:first-child').toContain(noise);
    expect(await page.textContent('#detail-rule')).toContain(noise);
  });
  expect(errors).toEqual([]);
});

test('clean days raise no alarm, from files at a speed that cannot be reached', async () => {
  const run = await ebbflow(
    'check',
    clean,
    '--headless',
    '--strict',
    '--speed',
    1e9,
    '--out',
    scratch('quiet'),
  );
  expect(run).toMatchObject({ status: 0, stderr: expect.not.stringContaining('alarm') });
  expect(readResults(scratch('quiet')).summary).toMatchObject({ events: {}, alarms: { raised: 0 } });
  expect(readFileSync(scratch('quiet', 'events.csv'), 'utf8')).toBe(
    'start,end,stream,kind,size,unit,detail\n',
  );
});

test('a run that listens has its console and metrics before the first record, and then keeps its files current', async () => {
  const out = scratch('listening');
  const run = startForTest(
    'check',
    '--listen',
    '--feed-port',
    0,
    '--port',
    0,
    '--metrics-port',
    0,
    '--speed',
    1e9,
    '--out',
    out,
  );
  await expect.poll(() => run.output.stdout, PATIENCE).toMatch(/Dashboard: \S+\n/);
  const [feed, metrics, dashboard] = ['Feed', 'Metrics', 'Dashboard'].map(
    (name) => new RegExp(`${name}: (\\S+)`).exec(run.output.stdout)[1],
  );
  const textAt = async (path, base) => (await fetch(new URL(path, base))).text();
  expect([await textAt('/healthz', metrics), await textAt('/healthz', dashboard)]).toEqual(['ok\n', 'ok\n']);
  expect(await textAt('/metrics', dashboard)).toContain('\nebbflow_arcs 0\n');
  const errors = await withPage('about:blank', async (page) => {
    await denyWebGl(page);
    await page.goto(dashboard);
    await textOf(page, '#phase').toBe('Waiting for the first records');
    await ebbflow('feed', clean, '--url', feed, '--keep-open', '--speed', 50_000);
    await textOf(page, '#time').toContain('2012-03-01 23:5');
    expect(await page.textContent('#alarm-button')).toBe('No open alarms');
  });
  expect(errors).toEqual([]);
  await expect
    .poll(() => readResults(out).summary, PATIENCE)
    .toMatchObject({ arcs: 23, running: true, simulated: true, alarms: { raised: 0 } });
  const text = await textAt('/metrics', metrics);
  expect(text).toContain('\nebbflow_arcs 23\n');
  expect(text).toMatch(
    /\nebbflow_records_used\{stream="ranging"\} 4140\n[^]*\nebbflow_alarms_active\{kind="silent"\} 0\n/,
  );
  expect(text.split('\n').filter((line) => !/^(# (HELP|TYPE) )?ebbflow_|^$/.test(line))).toEqual([]);
});

test.each([
  [['--alarm', 'gaps=5'], /--alarm must be a name and a number or off.*not \["gaps=5"\]/],
  [['--alarm', 'gap=-1'], /--alarm must be/],
  [['--webhook', 'ftp://me:secret@127.0.0.1/'], /^error: --webhook must be an address such as [^@]*$/],
])('%j is refused with its cause', async (flags, message) => {
  const { status, stderr } = await ebbflow('check', clean, '--headless', ...flags);
  expect([status, stderr.replace(/\. In a password.*/, '')]).toEqual([2, expect.stringMatching(message)]);
});
