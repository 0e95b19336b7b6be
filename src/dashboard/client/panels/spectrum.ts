import 'uplot/dist/uPlot.min.css';
import { distinctUntilChanged, type Observable } from 'rxjs';
import uPlot from 'uplot';
import { difference } from '../../../moon/field.js';
import { degreeRms, kaulaSigma } from '../../../moon/spectrum.js';
import { byId, element, setNotice } from '../dom.js';
import { formatPowerOfTen } from '../format.js';
import type { PageState } from '../state.js';

const MIN_DEGREE = 2;

interface Curve {
  readonly label: string;
  readonly stroke: string;
  readonly dash?: number[];
  /** Indexed by degree. */
  values(state: PageState): ArrayLike<number> | undefined;
}

const CURVES: readonly Curve[] = [
  { label: 'Signal', stroke: '#e6ebf2', values: ({ solution }) => solution && degreeRms(solution.field) },
  {
    label: 'Formal error',
    stroke: '#6cb6ff',
    values: ({ solution }) => solution?.field.errors && degreeRms(solution.field.errors),
  },
  {
    label: 'Difference to reference',
    stroke: '#ff9466',
    values: ({ solution, info }) =>
      solution && info.reference && degreeRms(difference(solution.field, info.reference)),
  },
  {
    label: 'Kaula',
    stroke: '#93a0b4',
    dash: [5, 4],
    values: ({ info }) => Array.from({ length: info.degree + 1 }, (_, n) => kaulaSigma(n)),
  },
];

function makePlot(container: HTMLElement): uPlot {
  const { fontSize, fontFamily } = getComputedStyle(container);
  const em = parseFloat(fontSize);
  const font = `${Math.round(0.92 * em * devicePixelRatio) / devicePixelRatio}px ${fontFamily}`;
  const axis = {
    stroke: '#93a0b4',
    font,
    labelFont: font,
    labelSize: 1.4 * em,
    grid: { stroke: '#232c3b', width: 1 },
    ticks: { show: false },
  };
  const decades = (_plot: uPlot, _axis: number, min: number, max: number): number[] =>
    Array.from({ length: Math.round(Math.log10(max / min)) + 1 }, (_, i) => min * 10 ** i);
  const options: uPlot.Options = {
    width: container.clientWidth,
    height: container.clientHeight,
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false },
      y: { distr: 3, range: (_plot, min, max) => uPlot.rangeLog(min, max, 10, true) },
    },
    axes: [
      { ...axis, label: 'Degree', size: 1.7 * em, incrs: [1, 2, 5, 10, 20, 50, 100, 200] },
      {
        ...axis,
        label: 'RMS per coefficient (unitless)',
        size: 3.3 * em,
        splits: decades,
        filter: (_plot, splits) => splits,
        values: (_plot, splits) => splits.map((value) => formatPowerOfTen(Math.round(Math.log10(value)))),
      },
    ],
    series: [
      {},
      ...CURVES.map(({ stroke, dash }) => ({ stroke, dash, width: 1.6, points: { show: false } })),
    ],
  };
  const plot = new uPlot(options, undefined, container);
  new ResizeObserver(() =>
    plot.setSize({ width: container.clientWidth, height: container.clientHeight }),
  ).observe(container);
  return plot;
}

function keyEntry({ label, stroke, dash }: Curve): HTMLElement {
  const line = element('i', 'line');
  line.style.borderTop = `2px ${dash ? 'dashed' : 'solid'} ${stroke}`;
  return element('li', '', line, label);
}

function whyEmpty({ info, solution }: PageState): string | undefined {
  if (info.mode === 'check') return 'A check estimates no gravity field, so there is no spectrum.';
  return solution ? undefined : 'The spectrum appears with the first solution.';
}

/** RMS per coefficient against degree, on a log scale. */
export function mountSpectrum(state$: Observable<PageState>): void {
  let plot: uPlot | undefined;
  state$
    .pipe(distinctUntilChanged((a, b) => a.solution === b.solution && a.info === b.info))
    .subscribe((state) => {
      const notice = whyEmpty(state);
      setNotice('spectrum-notice', notice);
      const curves = CURVES.map((curve) => (notice ? undefined : curve.values(state)));
      byId('spectrum-key').replaceChildren(...CURVES.filter((_, i) => curves[i]).map(keyEntry));
      if (plot) plot.root.hidden = notice !== undefined;
      if (notice) return;
      const degrees = Array.from({ length: state.info.degree - MIN_DEGREE + 1 }, (_, i) => MIN_DEGREE + i);
      plot ??= makePlot(byId('spectrum'));
      // A log scale has no place for zero.
      plot.setData([degrees, ...curves.map((values) => degrees.map((n) => values?.[n] || null))]);
    });
}
