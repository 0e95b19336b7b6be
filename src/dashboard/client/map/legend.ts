import { MOON_RADIUS } from '../../../moon/constants.js';
import { byId, element, setText } from '../dom.js';
import { formatCount } from '../format.js';
import type { PageState } from '../state.js';
import { ANOMALY_RANGE, divergingScale, MAP_COLOURS, toCss } from './colours.js';

export function drawLegend(): void {
  for (const [name, colour] of Object.entries(MAP_COLOURS))
    document.documentElement.style.setProperty(`--${name}`, toCss(colour));
  byId('legend-scale').style.background =
    `linear-gradient(to right, ${divergingScale(21).map(toCss).join()})`;
  const ticks = [-1, -0.5, 0, 0.5, 1].map((share) =>
    (share * ANOMALY_RANGE).toLocaleString('en', { signDisplay: 'exceptZero' }).replace('-', '−'),
  );
  byId('legend-ticks').append(...ticks.map((tick) => element('span', '', tick)));
}

function describeMap({ info, solution }: PageState): string {
  if (info.mode === 'check') return 'A check estimates no gravity field';
  if (!solution) return 'Waiting for the first solution';
  const resolution = Math.round((Math.PI * MOON_RADIUS) / info.degree / 1000);
  return `From ${formatCount(solution.arcs)} ${solution.arcs === 1 ? 'arc' : 'arcs'}, ${resolution} km resolution`;
}

export function showCaption(state: PageState, hasGlobe: boolean): void {
  const estimates = state.info.mode !== 'check';
  setText('map-title', estimates ? 'Lunar gravity' : 'Track and flags');
  setText('map-detail', describeMap(state));
  for (const id of ['globe', 'labels']) byId(id).style.visibility = hasGlobe ? '' : 'hidden';
  for (const id of ['map-caption', 'map-key']) byId(id).hidden = !hasGlobe;
  for (const id of ['legend', 'key-blank']) byId(id).hidden = !hasGlobe || !estimates;
}
