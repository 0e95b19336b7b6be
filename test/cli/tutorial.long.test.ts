// The tutorial's lunar part. earth.test.ts runs its real day.
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command.js';
import { follow, MOON_COMMANDS, tutorial } from '../support/tutorial.js';

const scratch = scratchFolder();
const VERDICT =
  /^sigma0 (\S+), no constraint\nSelenoid: formal error (\S+) m RMS, (\S+) m from the reference$/m;

test("the tutorial's commands run, and print what it says", async () => {
  const ends = await follow(MOON_COMMANDS, scratch());
  for (const { status, stderr } of ends)
    expect([status, stderr]).toEqual([0, expect.not.stringMatching(/warning|Passed over/)]);
  const output = ends.map(({ stdout }) => stdout).join('');
  const [quoted, printed] = [tutorial, output].map((text) => VERDICT.exec(text)!.slice(1).map(Number));
  printed.forEach((figure, i) => expect(figure / quoted[i]).toBeCloseTo(1, 1));
  expect(output).toMatch(/degree +signal +a - b +error a/);
});
