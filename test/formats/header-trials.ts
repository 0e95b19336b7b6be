// Tries a reader of a table with its columns in another order, under other names, and with units in cells. It must
// read them rightly, or name what it did not understand.
import { expect, test } from 'vitest';
import { fromIso } from '#dist/physics/time.js';
import { scratchFiles } from './read.js';

export const SIX = fromIso('2012-03-01T06:00');
export const near = (value: number, digits = 9) => expect.closeTo(value, digits);

/** Call at the top of a test file. */
export function headerTrials() {
  const write = scratchFiles();

  /** What a reader gives, and all that it says: its warnings, or its error. */
  async function outcome(read, text: string) {
    const said: string[] = [];
    const value = await read(write(`${text}\n`), (message) => said.push(message)).catch((error) => {
      if (error.name !== 'InputError') throw error;
      said.push(error.message);
    });
    return { value, said };
  }

  function tries(reader: string, read, right, sound: string[], unclear: [text: string, named: string][]) {
    test.each(sound)(`${reader}: reads %j`, async (text) =>
      expect(await outcome(read, text)).toMatchObject({ value: right, said: [] }),
    );
    test.each(unclear)(`${reader}: of %j names %s`, async (text, named) =>
      expect((await outcome(read, text)).said.join()).toContain(named),
    );
  }

  return { write, outcome, tries };
}
