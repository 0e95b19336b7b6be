import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REASONS } from '#dist/base/records.js';
import { rms } from '#dist/base/statistics.js';
import { needBrowser, withPage } from '../support/browser.js';
import { scratchFolder } from '../support/command.js';
import { centreOf, figure, PATIENCE, saved, shareOf, start, textOf } from './page-support.js';

needBrowser();
const scratch = scratchFolder();

test('the demo can be replayed, watched converging and checked, and then viewed', async () => {
  const run = scratch('demo');
  const demo = await start(
    'demo',
    '--port',
    0,
    '--speed',
    1,
    '--days',
    2,
    '--degree',
    12,
    '--sampling',
    20,
    '--passes',
    2,
    '--estimate',
    'none',
    '--out',
    run,
  );
  const errors = await withPage(demo.url, async (page, errorsSoFar) => {
    await page.waitForSelector('.basin:text("Imbrium")');
    const centre = await centreOf(page, '#globe');
    const painted = () => shareOf(page, centre, 400, (red, blue) => red + blue > 300);
    expect(await page.isVisible('#simulated')).toBe(true);
    expect(await painted()).toBeLessThan(0.02);

    await page.keyboard.press('Space');
    await page.waitForSelector('#phase:text("Paused")');
    await page.keyboard.press('ArrowRight');
    await textOf(page, figure('Arcs')).toBe('1');
    await page.selectOption('#speed', { label: 'maximum' });
    await page.click('#play');
    await page.waitForSelector('#phase:text("Done")');
    await expect.poll(painted, PATIENCE).toBeGreaterThan(0.1);
    expect(await painted()).toBeLessThan(0.9);
    expect((await saved(page, 'map')).toString('latin1', 1, 4)).toBe('PNG');
    expect((await saved(page, 'grid')).length).toBeGreaterThan(4 * 1024 * 512);
    expect(await saved(page, 'solution')).toEqual(await readFile(join(run, 'solution.gfc')));
    expect(await saved(page, 'flags')).toEqual(await readFile(join(run, 'flags.csv')));

    await page.keyboard.press('2');
    await expect.poll(() => page.locator('canvas:visible').count(), PATIENCE).toBe(8);
    await textOf(page, '#trends').toContain('does not estimate k₂');
    const arcs = await page.textContent(figure('Arcs'));
    await page.mouse.click(...(await centreOf(page, '#lanes')));
    await textOf(page, figure('Pass')).toBe('1, streaming');
    await expect
      .poll(async () => Number(await page.textContent(figure('Arcs'))), PATIENCE)
      .toBeLessThan(0.7 * Number(arcs));
    const then = await page.textContent('#time');
    await page.waitForURL(/tab=convergence.*time=/);
    await page.reload();
    await textOf(page, '#time').toBe(then);
    await page.keyboard.press('End');
    await textOf(page, figure('Arcs')).toBe(arcs);

    expect(errorsSoFar).toEqual([]);
    await demo.stop();
    await page.waitForSelector('#phase:text("has exited")');
    await start('view', run, '--port', new URL(demo.url).port);
    await page.waitForSelector('#phase:text("Done, with")');
    // The browser itself reports a look-up that the stop cuts off, and each try to connect while the server is away.
    for (const error of errorsSoFar.splice(0)) expect(error).toMatch(/net::ERR_CONNECTION_(REFUSED|RESET)/);
    await page.click('text=Data quality');
    const { records } = JSON.parse(await readFile(join(run, 'summary.json'), 'utf8'));
    await textOf(page, '#records td').toBe(records.ranging.read.toLocaleString('en'));
    await page.fill('#search', 'spike');
    await page.waitForSelector('#events .arc', { state: 'detached' });
    await page.click('#events .flag');
    await textOf(page, '#detail-rule').toContain(REASONS.spike);
    expect(await page.locator('#detail-records .flagged th').allTextContents()).toContain(
      (await page.textContent('#time'))!.slice(-8),
    );
    await page.waitForSelector('.picked');
    await expect
      .poll(() => page.locator('#strips canvas:visible, #noise canvas:visible').count(), PATIENCE)
      .toBe(7);

    const residualsOf = async (extent: string) =>
      String(await saved(page, `${extent}-residuals`))
        .trim()
        .split('\n')
        .slice(1)
        .map((row) => Number(row.split(',')[3]));
    await textOf(page, '.residual h3').toBe('Residual of the latest pass, µm/s');
    await page.click('#residual-times [value="then"]');
    await textOf(page, '.residual h3').toMatch(
      /^Residual against the (prior|live solution, or else the prior), mm/,
    );
    const streamed = await residualsOf('arc');
    await page.click('#residual-times [value="latest"]');
    await textOf(page, '.residual h3').toBe('Residual of the latest pass, µm/s');
    const [arc, day] = [await residualsOf('arc'), await residualsOf('day')];
    expect(rms(streamed) / rms(arc)).toBeGreaterThan(100);
    expect(day.join()).toContain(arc.join());
    expect(day.length).toBeGreaterThan(4000);
    expect(day.length).toBeLessThanOrEqual(4320);
  });
  expect(errors).toEqual([]);
});
