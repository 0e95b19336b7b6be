import { expect, test } from 'vitest';
import { Ownership } from '#dist/queue/shares/ownership.js';

const ARCS = Array.from({ length: 300 }, (_, k) => `arc ${k}`);
const countOf = (owners, name) => owners.filter((owner) => owner === name).length;

test('a worker that joins gets a share by its threads, and only the arcs of one that has gone move again', () => {
  const ownership = new Ownership();
  for (const arc of ARCS) ownership.give(arc, 'a');
  const [a, b, c] = [
    { name: 'a', threads: 1 },
    { name: 'b', threads: 1 },
    { name: 'c', threads: 4 },
  ];
  const shared = ownership.ownersOf(ARCS, [a, b, c]);
  expect(['a', 'b', 'c'].map((name) => Math.round(countOf(shared, name) / 10))).toEqual([5, 5, 20]);
  expect(ownership.takeReleased('a')).toEqual(ARCS.filter((_, k) => shared[k] !== 'a'));
  expect(ownership.ownersOf(ARCS, [a, b, c])).toEqual(shared);
  const left = ownership.ownersOf(ARCS, [a, c]);
  expect(left.filter((owner, k) => owner !== shared[k])).toHaveLength(countOf(shared, 'b'));
  expect(left).not.toContain('b');
});
