import type { Observable } from 'rxjs';
import { withoutNormalField } from '../../../physics/bodies/ellipsoid.js';
import { type Coefficients, coefficientIndex } from '../../../physics/field.js';
import { kaulaSigma } from '../../../physics/spectrum.js';
import { Chart } from '../charts/chart.js';
import type { ChartData } from '../charts/spec.js';
import { colourAt, SEQUENTIAL } from '../colours.js';
import { byId } from '../dom.js';
import { formatPowerOfTen, formatValue } from '../format.js';
import { bodyOf } from '../looks.js';
import { newest, whenChanged } from '../pace.js';
import { onTab, type Scene, whyNoSolution } from '../scene.js';
import { showScale } from './scale.js';

const REST_MS = 400;

/** A pixel for each coefficient: degrees downward, S to the left and C to the right. */
function triangleOf({ degree, c, s }: Coefficients, [low, high]: readonly [number, number]): ChartData {
  const image = new ImageData(2 * degree + 1, degree + 1);
  const { data } = image;
  for (let n = 2; n <= degree; n++) {
    for (let m = -n; m <= n; m++) {
      const size = Math.abs((m < 0 ? s : c)[coefficientIndex(n, Math.abs(m))]);
      const colour = colourAt(SEQUENTIAL, (Math.log10(size) - low) / (high - low));
      const at = 4 * (n * image.width + degree + m);
      for (let channel = 0; channel < 3; channel++) data[at + channel] = colour[channel];
      data[at + 3] = 255;
    }
  }
  const canvas = new OffscreenCanvas(image.width, image.height);
  canvas.getContext('2d')!.putImageData(image, 0, 0);
  return {
    x: [-degree, degree],
    lines: [],
    image: canvas,
    describe(x, y) {
      const [m, n] = [Math.round(x), Math.round(y)];
      if (n < 2 || n > degree || Math.abs(m) > n) return [];
      const value = (m < 0 ? s : c)[coefficientIndex(n, Math.abs(m))];
      return [`Degree ${n}, order ${Math.abs(m)}`, `${m < 0 ? 'S' : 'C'}: ${formatValue(value)}`];
    },
    xRange: [-degree - 0.5, degree + 0.5],
    yRange: [-0.5, degree + 0.5],
  };
}

function mountTriangle(
  id: string,
): (coefficients: Coefficients | string, decades: readonly [number, number]) => void {
  const chart = new Chart(byId(id), {
    x: { kind: 'whole', label: 'Sine  ←  Order  →  Cosine', format: (order) => String(Math.abs(order)) },
    y: { kind: 'whole', label: 'Degree', reversed: true, width: 2.3 },
    lines: [{ label: '', colour: 'text' }],
  });
  return (coefficients, decades) => {
    const [low, high] = decades;
    showScale(byId(`${id}-scale`), SEQUENTIAL, [low, (low + high) / 2, high].map(formatPowerOfTen));
    byId(`${id}-scale`).hidden = typeof coefficients === 'string';
    chart.show(typeof coefficients === 'string' ? coefficients : triangleOf(coefficients, decades));
  };
}

/** The size of each coefficient, and of its formal error. */
export function mountTriangles(scene$: Observable<Scene>): void {
  const [showSignal, showErrors] = ['signal-triangle', 'error-triangle'].map(mountTriangle);
  function show(scene: Scene): void {
    const { info, solution } = scene;
    const body = bodyOf(info);
    const why = whyNoSolution(scene);
    // An even number of decades, so that the scale's middle is a power of ten too.
    const smallest = 2 * Math.floor(Math.log10(kaulaSigma(body, info.degree) / 10) / 2);
    showSignal(why ?? withoutNormalField(solution!.field), [smallest, body.decades.signal]);
    showErrors(
      why ??
        solution!.field.errors ??
        `This ${info.mode === 'model' ? 'model' : 'solution'} has no formal errors`,
      body.decades.errors,
    );
  }
  scene$
    .pipe(
      onTab('convergence'),
      whenChanged((scene) => [scene.info, scene.solution, whyNoSolution(scene)]),
      newest(show, REST_MS),
    )
    .subscribe();
}
