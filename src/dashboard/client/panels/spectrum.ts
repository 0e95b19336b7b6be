import type { Observable } from 'rxjs';
import { withoutNormalField } from '../../../physics/bodies/ellipsoid.js';
import { difference } from '../../../physics/field.js';
import { degreeRms, kaulaSigma } from '../../../physics/spectrum.js';
import { Chart, keyEntry } from '../charts/chart.js';
import type { Line } from '../charts/spec.js';
import { byId, setRows } from '../dom.js';
import { bodyOf, isOfOtherBody } from '../looks.js';
import { newest, whenChanged } from '../pace.js';
import { degreeOf, onTab, type Scene, whyNoSolution } from '../scene.js';

const MIN_DEGREE = 2;
const REST_MS = 250;

interface Curve extends Line {
  /** Indexed by degree. */
  values(scene: Scene): ArrayLike<number> | undefined;
}

const CURVES: readonly Curve[] = [
  {
    label: 'Signal',
    colour: 'text',
    values: ({ solution }) => solution && degreeRms(withoutNormalField(solution.field)),
  },
  {
    label: 'Formal error',
    colour: 'accent',
    values: ({ solution }) => solution?.field.errors && degreeRms(solution.field.errors),
  },
  {
    label: 'Against reference',
    colour: 'orange',
    values: ({ solution, info }) =>
      solution && info.reference && degreeRms(difference(solution.field, info.reference)),
  },
  {
    label: 'Kaula’s rule',
    colour: 'muted',
    dashed: true,
    values: ({ solution, info }) =>
      !solution || isOfOtherBody(info)
        ? undefined
        : Array.from({ length: solution.field.degree + 1 }, (_, n) => kaulaSigma(bodyOf(info), n)),
  },
];

/** RMS per coefficient against degree, on a log scale. */
export function mountSpectrum(scene$: Observable<Scene>): void {
  const chart = new Chart(byId('spectrum'), {
    x: { kind: 'whole', label: 'Degree' },
    y: { kind: 'log', label: 'RMS per coefficient' },
    lines: CURVES,
  });
  function show(scene: Scene): void {
    const curves = CURVES.map((curve) => curve.values(scene));
    setRows('spectrum-key', CURVES.filter((_, i) => curves[i]).map(keyEntry));
    const x = Array.from({ length: degreeOf(scene) - MIN_DEGREE + 1 }, (_, i) => MIN_DEGREE + i);
    // A log scale has no place for zero.
    chart.show(
      whyNoSolution(scene) ?? { x, lines: curves.map((values) => x.map((n) => values?.[n] || null)) },
    );
  }
  scene$
    .pipe(
      onTab('map', 'convergence'),
      whenChanged((scene) => [scene.info, scene.solution, whyNoSolution(scene)]),
      newest(show, REST_MS),
    )
    .subscribe();
}
