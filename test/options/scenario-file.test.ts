import { expect, test } from 'vitest';
import { resolveOptions } from '#dist/options/declare.js';
import { REPLAY_OPTIONS } from '#dist/options/run-options.js';
import { SIMULATE_OPTIONS } from '#dist/options/simulate-options.js';
import { readStudy } from '#dist/options/study-scenario.js';
import { scratchFiles } from '../formats/read.js';

const write = scratchFiles();
const replay = (text: string) => resolveOptions(REPLAY_OPTIONS, { config: write(text) });
const nested = (open: string, close: string) => `${open.repeat(10_000)}1${close.repeat(10_000)}`;

test.each([`{"kernel": ${nested('[', ']')}}`, `{"degree": ${nested('{"a":', '}')}}`])(
  'a scenario nested 10,000 deep is refused: %#',
  (text) => {
    expect(() => replay(text)).toThrow('nested more than');
    expect(() => readStudy(write(`{"runs": [${text}]}`), {})).toThrow('nested more than');
  },
);

test("a program's option that is nested without end is refused by its name", () => {
  const loop = [];
  loop.push(loop);
  expect(() => resolveOptions(REPLAY_OPTIONS, { degree: loop })).toThrow('--degree must be');
});

test('none and all mean the same in a list as alone, and are no paths', () => {
  const lists = replay(
    '{"forces": ["none"], "estimate": ["none"], "empirical": ["none"], "manoeuvres": ["none"]}',
  );
  expect(lists).toMatchObject({ forces: [], estimate: [], empirical: [], manoeuvres: ['none'] });
  expect(replay('{"forces": ["sun, earth"]}').forces).toEqual(['earth', 'sun']);
  const faults = (given) => resolveOptions(SIMULATE_OPTIONS, { faults: given }).faults;
  expect(faults(['all'])).toEqual(faults('all'));
  expect(() => replay('{"forces": ["none", "sun"]}')).toThrow('--forces must be none, or a list');
});
