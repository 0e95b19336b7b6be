import type { Observable } from 'rxjs';
import type { GravityField } from '../../../physics/field.js';
import {
  correlationTrend,
  LEAST_PEAK,
  type ReliefSpectra,
  reliefSpectra,
} from '../../../physics/relief/against-relief.js';
import type { Relief } from '../../../physics/relief/relief.js';
import { Chart, keyEntry } from '../charts/chart.js';
import type { Line, Range } from '../charts/spec.js';
import { byId, setRows, setText } from '../dom.js';
import { newest, remembered, whenChanged } from '../pace.js';
import { onTab, type Scene, whyNoSolution } from '../scene.js';

const MIN_DEGREE = 2;
const REST_MS = 250;
/** kg/m³. The lowest degrees, which the relief does not explain, would flatten the rest. */
const DENSITY_RANGE: Range = [1000, 3500];

/** The reference lies beneath. */
const linesOf = (own: string): Line[] => [
  { label: 'Reference', colour: 'orange', width: 1.1 },
  { label: own, colour: 'text' },
];

function describeTrend(correlation: Float64Array): string {
  const { peak, peakDegree, falloffDegree } = correlationTrend(correlation);
  const best = `Running mean: at best ${peak.toFixed(3)}, at ${peakDegree}`;
  if (peak < LEAST_PEAK) return best;
  return `${best}; ${falloffDegree === null ? `holds to ${correlation.length - 1}` : `falls off at ${falloffDegree}`}`;
}

/** How the field follows the gravity of the relief, degree by degree: the test of a field whose truth is not known. */
export function mountAgainstRelief(scene$: Observable<Scene>): void {
  const [correlation, density] = ['correlation', 'effective-density'].map(
    (id) =>
      new Chart(byId(id), {
        x: { kind: 'whole', label: 'Degree' },
        y: { kind: 'linear' },
        lines: linesOf('This field'),
      }),
  );
  const ofReference = remembered((field: GravityField, relief: Relief) => reliefSpectra(field, relief));

  function show(scene: Scene): void {
    const { info, solution, relief } = scene;
    if (!relief) return;
    const own = solution && reliefSpectra(solution.field, relief);
    setText('correlation-note', own ? describeTrend(own.correlation) : '');
    const key =
      own && info.reference ? linesOf(info.mode === 'model' ? 'Model' : 'Solution').toReversed() : [];
    for (const id of ['correlation-key', 'density-key']) setRows(id, key.map(keyEntry));
    if (!own) return [correlation, density].forEach((chart) => chart.show(whyNoSolution(scene)!));
    const x = Array.from(own.correlation.subarray(MIN_DEGREE), (_, i) => MIN_DEGREE + i);
    const spectra = [info.reference && ofReference(info.reference, relief), own];
    const valuesOf = (name: keyof ReliefSpectra): (number | null)[][] =>
      spectra.map((one) => x.map((n) => (one && Number.isFinite(one[name][n]) ? one[name][n] : null)));
    const lines = valuesOf('correlation');
    const least = Math.min(0, ...lines.flat().map(Number));
    correlation.show({ x, lines, yRange: [Math.floor(5 * least) / 5, 1.02] });
    if (info.mode === 'model')
      density.show({ x, lines: valuesOf('density'), yRange: DENSITY_RANGE, unit: 'kg/m³' });
  }

  scene$
    .pipe(
      onTab('map', 'convergence'),
      whenChanged((scene) => [scene.info, scene.solution, whyNoSolution(scene)]),
      newest(show, REST_MS),
    )
    .subscribe();
}
