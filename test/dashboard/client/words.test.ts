import { expect, test } from 'vitest';
import { valuesNear } from '../../../src/dashboard/client/charts/hover.js';
import {
  gridName,
  pictureName,
  residualsName,
  solutionName,
  tableName,
} from '../../../src/dashboard/client/file-names.js';
import { legendOf } from '../../../src/dashboard/client/map/legend.js';
import { valuesOf } from '../../../src/dashboard/client/map/synthesis.js';
import { parseView } from '../../../src/dashboard/client/view.js';
import { degreeTwoMoon } from '../../../src/physics/bodies/moon.js';
import { withDegree } from '../../../src/physics/field.js';

const field = withDegree(degreeTwoMoon(), 30);

function sceneOf(view = '', { time = 100, pass = 1, iteration = undefined } = {}) {
  return {
    info: { mode: 'replay', degree: 30, observable: 'rate', simulated: false },
    view: parseView(`layer=bouguer&${view}`),
    live: true,
    time,
    status: { time, pass },
    relief: { gravity: field },
    solution: { field, time, pass, iteration, arcs: 3, errorDraws: [] },
  };
}

test('files of different times, passes, degrees or densities have different names', () => {
  const moments = [sceneOf(), sceneOf('', { time: 101 }), sceneOf('', { pass: 2 })];
  const solutions = [...moments, sceneOf('', { pass: 2, iteration: 4 })];
  const maps = [...solutions, sceneOf('density=2800'), sceneOf('minDegree=5'), sceneOf('maxDegree=9')];
  const names = [
    ...moments.flatMap((scene) => [
      tableName(scene, 'flags'),
      tableName(scene, 'arcs'),
      residualsName(scene, '2000-01-01T12:00'),
    ]),
    ...solutions.map((scene) => solutionName(scene, scene.solution)),
    ...maps.flatMap((scene) => [gridName(scene, 'bouguer'), pictureName(scene)]),
  ];
  expect(new Set(names).size).toBe(names.length);
  expect(names.filter((name) => !/^[\w.-]+$/.test(name))).toEqual([]);
});

test.each(['bouguer', 'anomaly', 'error'])(
  "a run's legend of the %s layer names the chosen degrees",
  (layer) => {
    const scene = sceneOf('minDegree=5&maxDegree=9', { pass: 2 });
    expect(legendOf({ ...scene, view: { ...scene.view, layer } }).detail).toMatch(
      /^Degrees 5 to 9 \(607\skm resolution\), from 3 arcs, pass\s2/,
    );
  },
);

test("a chart gives a bin's ends, and the real value of what is drawn at its edge", () => {
  const spec = {
    x: { kind: 'whole', label: 'Degree' },
    y: {},
    lines: [{ label: 'Flagged' }, { label: 'Used' }],
  };
  const used = [1, 2, null, 5];
  const data = {
    x: [2, 2, 3, 9],
    lines: [[6, 6, null, null], used],
    trueLines: [[3e8, 3e8, null, null], used],
    unit: 'm',
  };
  expect(valuesNear(spec, data, 3.1)).toEqual({
    x: 2,
    text: ['Degree: 2', 'Flagged: 3 × 10⁸ m', 'Used: 1 to 2 m'],
  });
});

test('a layer without a series is read between its cells, across 180° too', () => {
  const grid = { width: 4, height: 2, values: [0, 4, 8, 12, 20, 24, 28, 32] };
  const places = [
    [-45, 45],
    [-22.5, 45],
    [-45, -22.5],
    [180, 90],
  ];
  expect(places.map(([east, north]) => valuesOf({ kind: 'trust', draws: [{}] }, grid)(north, east))).toEqual([
    4, 5, 19, 6,
  ]);
});
