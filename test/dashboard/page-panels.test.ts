import { expect, test } from 'vitest';
import { withDegree } from '#dist/physics/field.js';
import { reliefOfShape } from '#dist/physics/relief/relief.js';
import { synthesiseGrid } from '#dist/physics/grid.js';
import { needBrowser, withPage } from '../support/browser.js';
import { FakeRun } from './fake-run.js';
import { denyWebGl, figure, lookAt, masconAt, mountainAt, serve, textOf } from './page-support.js';

needBrowser();

test('a check shows quality alone, says why panels are empty, keeps text as text, and the page outlives its server', async () => {
  const title = '<b>day 1</b>.asc';
  const first = await serve(new FakeRun({ mode: 'check', hasTrack: false, simulated: false, title }));
  await withPage(first.url, async (page) => {
    await page.waitForSelector('#map-notice:text("no lunar orbits")');
    expect(await page.textContent('#title')).toBe(title);
    expect(await page.locator('#tabs button:visible').allTextContents()).toEqual(['Data quality']);
    await textOf(page, '#strips').toContain('Waiting for the first arc');
    expect(await page.isVisible('#simulated')).toBe(false);

    await first.close();
    await page.waitForSelector('#phase:text("Connection lost")');
    await serve(new FakeRun({ title: 'Another run' }), Number(new URL(first.url).port));
    await page.waitForSelector('#title:text("Another run")');
    expect(await page.isVisible('#map-notice')).toBe(false);
  });
});

test("without WebGL the page says so, and still shows charts, alarms and the solver's progress", async () => {
  const run = new FakeRun();
  for (let i = 0; i < 5; i++) run.store(i);
  run.ring('noisy', 4 * 3600);
  run.solve(masconAt(0, 0));
  const { url } = await serve(run);
  const errors = await withPage('about:blank', async (page) => {
    await denyWebGl(page);
    await page.goto(url);
    await page.waitForSelector('#map-notice:text("needs WebGL")');
    await page.waitForSelector('#spectrum canvas');
    await page.click('#alarm-button:text("1 alarm")');
    await page.click('#alarm-list li:has-text("Noisy spell, cleared") >> text=Acknowledge');
    await textOf(page, '#alarm-button').toBe('No open alarms');

    run.report({ liveDegree: 15 });
    await textOf(page, '#outlook').toBe('Solving live to degree 15. Refining passes follow the last record');
    for (const iteration of [1, 2, 3])
      run.solve(withDegree(masconAt(0, 0), 5 * iteration), { pass: 2, iteration });
    run.report({
      phase: 'solving',
      pass: 2,
      ladder: { rung: 1, rungs: 1, degree: 15, solvesFor: 'field', iteration: 3, secondsLeft: 710 },
    });
    await textOf(page, '#phase').toBe('Refining in pass 2, iteration 3');
    await textOf(page, '#outlook').toBe('Passes go on until the field settles; 12 min left');
    await textOf(page, figure('Resolved degree')).toBe(`15 of ${run.info.degree}`);
    await textOf(page, '#frame').toContain('errors are estimates');
    await lookAt(page, 'tab=convergence');
    await textOf(page, '#trends').toContain('Solved');
    await textOf(page, '#live-residuals').toContain('Waiting for a live solution');
    run.store(5, 0, [], { live: { before: 4e-5, after: 2e-6 } });
    await page.waitForSelector('#live-residuals canvas:visible');
    await textOf(page, '#live-residuals-key').toBe('Before useAfter');
    await page
      .locator('#trends .u-over:visible')
      .nth(1)
      .click({ position: { x: 2, y: 10 } });
    await textOf(page, figure('Pass, iteration')).toBe('2, 1');
    expect(await page.inputValue('#max-degree')).toBe('5');
  });
  expect(errors).toEqual([]);
});

test('the correlation follows a live run, and no tab is cut off on a tablet or a phone', async () => {
  const run = new FakeRun({ title: 'a/very/long/path/'.repeat(10) });
  const shape = mountainAt(0, 0);
  const topography = { relief: reliefOfShape('A mountain', shape, 20), heights: synthesiseGrid(shape, 64) };
  const names = ['k2', 'k20', 'k21', 'k22', 'k3', 'time-bias'];
  const parameters = Object.fromEntries(names.map((name) => [name, { value: 0.024_05, sigma: 1.8e-5 }]));
  parameters.gm = { value: 4.902_800_123_4e12, sigma: 1.2e4 };
  run.store(0);
  run.solve(masconAt(0, 90), { parameters });
  const { url } = await serve(run, 0, { topography });
  const errors = await withPage('about:blank', async (page) => {
    await denyWebGl(page);
    await page.goto(url);
    await textOf(page, '#correlation-note').toMatch(/at best -?0\.[0-4]/);
    run.solve(masconAt(0, 0), { parameters });
    await textOf(page, '#correlation-note').toMatch(/at best (0\.99|1\.00)/);
    expect(await page.textContent('#parameters')).toContain('GM4902.800123 ± 0.000012 km³/s²');
    expect(await page.locator('#parameters dd').count()).toBe(7);

    /** What sticks out of the window or of its panel, and charts that are too low to read. */
    const misfits = () =>
      // Found and measured in one turn of the page, since a redraw replaces elements.
      page.evaluate(
        (parts) =>
          [...document.querySelectorAll(parts)]
            .filter((one) => {
              const { left, right, width, height } = one.getBoundingClientRect();
              const limit =
                one.parentElement!.closest('section')?.getBoundingClientRect().right ?? innerWidth;
              return width > 0 && (left < 0 || right > limit + 0.5 || (one.matches('.chart') && height < 50));
            })
            .map((one) => one.outerHTML.slice(0, 60)),
        'header > *, #controls > *, #time-bar, section, section :is(h2, dd, li, select, .chart)',
      );
    for (const width of [1040, 800, 390]) {
      await page.setViewportSize({ width, height: 700 });
      for (const tab of ['convergence', 'quality', 'map']) {
        await lookAt(page, `tab=${tab}`);
        await page.waitForSelector(`body[data-tab=${tab}]`);
        expect([width, tab, await misfits()]).toEqual([width, tab, []]);
      }
    }
  });
  expect(errors).toEqual([]);
});
