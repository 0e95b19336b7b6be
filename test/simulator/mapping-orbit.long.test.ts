import { expect, test } from 'vitest';
import { type GravityField, withDegree } from '#dist/physics/field.js';
import { syntheticMoon } from '#dist/simulator/synthetic-moon.js';
import { sharedModel } from '../physics/reference.js';
import { sharedTest } from '../support/shared.js';
import { fly } from './mapping-flight.js';

function expectFormationFor90Days(field: GravityField) {
  const track = fly(field, 90);
  expect(
    track.find(({ height, range }) => !(height > 10_000 && range > 80_000 && range < 220_000)),
  ).toBeUndefined();
  const meanHeight = track.reduce((sum, { height }) => sum + height, 0) / track.length;
  expect(Math.abs(meanHeight - 55_000)).toBeLessThan(6000);
}

test('the pair lasts 90 days in the synthetic Moon', () => expectFormationFor90Days(syntheticMoon(30, 7)));

sharedTest('the pair lasts 90 days in GRGM900C', async () =>
  expectFormationFor90Days(withDegree(await sharedModel('data/gravity/grgm900c_to360.cof'), 60)),
);
