import { byId, element, setText } from '../dom.js';
import { formatCount, NO_VALUE } from '../format.js';
import type { PageState } from '../state.js';

type Figure = readonly [label: string, value: string, meaning: string];

function figuresOf({ info, status, solution }: PageState): Figure[] {
  const arcs: Figure = ['Arcs', formatCount(status.arcs), 'Stretches of unbroken ranging'];
  if (info.mode === 'check') return [arcs, ['Estimate', 'none', 'A check looks at data quality alone']];
  const constraint = !solution ? NO_VALUE : solution.constrained ? 'Kaula’s rule' : 'none';
  return [
    arcs,
    ['Pass', String(status.pass), 'Pass 1 streams the records; later ones refine the stored arcs'],
    ['Degree', String(info.degree), 'The highest degree estimated'],
    ['Fit, σ₀', solution?.sigma0?.toPrecision(4) ?? NO_VALUE, 'Near 1 when the residuals match the weights'],
    ['Constraint', constraint, 'Kaula’s rule holds the solution until the tracks cover the Moon'],
    ['Observable', info.observable === 'rate' ? 'range rate' : info.observable, 'The ranging that is fitted'],
    ...Object.entries(solution?.parameters ?? {}).map(([name, { value, sigma }]): Figure => [
      `${name} (± ${sigma.toExponential(1)})`,
      value.toPrecision(5),
      'Estimated with the field',
    ]),
  ];
}

export function showFigures(state: PageState): void {
  const tiles = figuresOf(state).map(([label, value, meaning]) =>
    Object.assign(element('div', '', element('dt', '', label), element('dd', '', value)), { title: meaning }),
  );
  const list = byId('figures');
  if (list.textContent !== tiles.map((tile) => tile.textContent).join('')) list.replaceChildren(...tiles);
  setText('frame', state.info.hasTrack ? `Frame: ${state.info.frame}` : '');
}
