import type { Observable } from 'rxjs';
import type { RunInfo, Solution } from '../../../run/run-view.js';
import { trendPointOf } from '../../trend.js';
import { element, setRows, setText } from '../dom.js';
import { formatCount, formatLength, formatNumber, NO_VALUE, OBSERVABLE_LABELS } from '../format.js';
import { bodyOf, geoidTitle } from '../looks.js';
import { whenChanged } from '../pace.js';
import { formatEstimate, labelOf } from '../parameters.js';
import { onTab, type Scene } from '../scene.js';

type Figure = readonly [label: string, value: string | undefined, meaning: string];

const errorNote = (solution?: Solution): string =>
  solution?.iteration === undefined ? '' : 'Formal errors are estimates. ';

const FORMAL_ERROR = 'As the fit predicts it, RMS over the sphere. The true error may be larger';
const formalErrorLabel = (info: RunInfo): string => `Formal ${bodyOf(info).geoid} error`;

function againstReference(info: RunInfo, distance?: number): Figure[] {
  if (!info.reference) return [];
  const meaning = `${geoidTitle(info)} difference to ${info.reference.name}, RMS over the sphere and the degrees that both have`;
  return [['Against reference', distance === undefined ? undefined : formatLength(distance), meaning]];
}

function figuresOf({ info, status, solution, live, lookUp }: Scene): Figure[] {
  const point = solution && trendPointOf(solution, 0, info.reference);
  const isUnknown = !solution && lookUp !== undefined;
  const pass = live ? status.pass : (solution?.pass ?? 1);
  const iteration = solution?.iteration;
  return [
    [
      'Arcs',
      isUnknown ? undefined : formatCount(solution?.arcs ?? 0),
      'Stretches of unbroken ranging in the solution',
    ],
    [
      'Resolved degree',
      point && `${point.resolvedDegree} of ${info.degree}`,
      `Up to it, the signal is above the formal error, on average over the ${bodyOf(info).title}`,
    ],
    [
      formalErrorLabel(info),
      point && `${iteration === undefined ? '' : '≈ '}${formatLength(point.selenoidError)}`,
      FORMAL_ERROR,
    ],
    ...againstReference(info, point?.selenoidDifference),
    // A pass's own solution has iteration 0.
    iteration && solution.pass > 1
      ? [
          'Pass, iteration',
          `${solution.pass}, ${iteration}`,
          'Each pass linearises anew, and the iterations solve it',
        ]
      : [
          'Pass',
          isUnknown
            ? undefined
            : `${pass}, ${live && status.phase === 'done' ? 'the last' : pass === 1 ? 'streaming' : 'refining'}`,
          'Pass 1 streams the records; later ones refine the stored arcs',
        ],
    ['Fit, σ₀', solution?.sigma0?.toPrecision(4), 'Near 1 when the residuals match the weights'],
    [
      'Constraint',
      solution && (solution.constrained ? 'Kaula’s rule' : 'none'),
      `Kaula’s rule holds the solution until the tracks cover the ${bodyOf(info).title}`,
    ],
  ];
}

function figuresOfModel({ info, solution }: Scene): Figure[] {
  if (!solution) return [];
  const { degree, gm, radius, errors, tideSystem } = solution.field;
  const { resolvedDegree, selenoidError, selenoidDifference } = trendPointOf(solution, 0, info.reference);
  const figures: (Figure | false)[] = [
    ['Degree', String(degree), 'The highest in the file'],
    ['GM, km³/s²', formatNumber(gm / 1e9, 10), 'Its gravity constant'],
    ['Radius, km', formatNumber(radius / 1000, 8), 'Of the sphere for which its coefficients are written'],
    [
      'Tide system',
      tideSystem?.replaceAll('_', ' ') ?? 'not stated',
      'Whether degree 2 holds the permanent tide',
    ],
    errors !== undefined && [
      'Resolved degree',
      String(resolvedDegree),
      'Up to it, the signal is above the formal error',
    ],
    errors !== undefined && [formalErrorLabel(info), formatLength(selenoidError), FORMAL_ERROR],
    ...againstReference(info, selenoidDifference),
  ];
  return figures.filter((figure) => figure !== false);
}

function sourcesOf({ info, solution, relief }: Scene): string {
  const { mode, observable, frame, reference } = info;
  return [
    mode !== 'model' && `${errorNote(solution)}From the ${OBSERVABLE_LABELS[observable].toLowerCase()}`,
    reference && `Reference: ${reference.name}`,
    relief && `Relief: ${relief.gravity.name}`,
    `Frame: ${frame}`,
  ]
    .filter(Boolean)
    .join('. ');
}

export function mountFigures(scene$: Observable<Scene>): void {
  scene$
    .pipe(
      onTab('map', 'convergence'),
      whenChanged(({ info, status, solution, live, lookUp }) => [
        info,
        status.pass,
        status.phase,
        solution,
        live,
        lookUp,
      ]),
    )
    .subscribe((scene) => {
      const isModel = scene.info.mode === 'model';
      const tiles = (isModel ? figuresOfModel : figuresOf)(scene).map(([label, value = NO_VALUE, meaning]) =>
        Object.assign(element('div', '', element('dt', '', label), element('dd', '', value)), {
          title: meaning,
        }),
      );
      setRows('figures', tiles);
      setRows(
        'parameters',
        Object.entries(scene.solution?.parameters ?? {}).map(([name, estimate]) =>
          element(
            'div',
            '',
            element('dt', '', labelOf(name)),
            element('dd', '', formatEstimate(name, estimate)),
          ),
        ),
      );
      setText('solution-title', isModel ? 'Model' : 'Solution');
      setText('frame', sourcesOf(scene));
    });
}
