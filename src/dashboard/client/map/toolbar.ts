import type { Observable } from 'rxjs';
import { byId, onPress, setNotice, setNumbers, setPressed } from '../dom.js';
import { formatNumber } from '../format.js';
import { bodyOf, isOfRecords, type LayerName } from '../looks.js';
import { whenChanged } from '../pace.js';
import { degreeOf, type Scene } from '../scene.js';
import { type ChangeView, DENSITIES, layerChoices, LAYERS, type View } from '../view.js';
import {
  bandOf,
  densityOf,
  highestDegree,
  isBouguer,
  isOffered,
  lackOf,
  layerOf,
  quantitiesOf,
  rangeOf,
} from './quantities.js';

const FIELD_RANGES = [0.001, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 50, 100, 200, 400, 600, 1000, 3000];
const COUNT_RANGES = [4, 8, 20, 40, 100, 200];

function optionOf(scene: Scene, layer: LayerName): HTMLOptionElement {
  const lack = lackOf(scene, layer);
  const option = new Option(`${quantitiesOf(scene.info)[layer].title}${lack ? ` (${lack})` : ''}`, layer);
  return Object.assign(option, { disabled: lack !== undefined });
}

export function mountToolbar(scene$: Observable<Scene>, change: ChangeView): void {
  const [layers, range] = ['layer', 'range'].map((id) => byId<HTMLSelectElement>(id));
  const [minDegree, maxDegree, density, basemap, relief] = [
    'min-degree',
    'max-degree',
    'density',
    'basemap',
    'relief',
  ].map((id) => byId<HTMLInputElement>(id));
  const degreeIn = (input: HTMLInputElement): number | undefined =>
    input.value === '' ? undefined : Math.max(2, Math.round(input.valueAsNumber));
  onPress<View['projection']>('projections', (projection) => change({ projection, zoom: 0 }));
  layers.onchange = () => change({ layer: layers.value as LayerName, range: undefined });
  range.onchange = () => change({ range: Number(range.value) });
  minDegree.onchange = () => change({ minDegree: degreeIn(minDegree) ?? 2 });
  // The solution's own degree stands for "all", so that the band grows with a later solution's.
  maxDegree.onchange = () =>
    change({ maxDegree: maxDegree.value === maxDegree.max ? undefined : degreeIn(maxDegree) });
  density.onchange = () => {
    const held = Math.max(DENSITIES.min, Math.min(DENSITIES.max, density.valueAsNumber));
    change({ density: Number.isNaN(held) ? undefined : held });
  };
  basemap.onchange = () => change({ basemap: basemap.checked ? 'on' : 'off' });
  relief.onchange = () => change({ relief: relief.checked ? 'on' : 'off' });

  function show(scene: Scene): void {
    const { info, view } = scene;
    const [layer, band] = [layerOf(scene), bandOf(scene)];
    const { unit, scale } = quantitiesOf(info)[layer];
    setPressed('projections', view.projection);
    byId('map').dataset.projection = view.projection;
    layers.replaceChildren(
      ...LAYERS.filter((name) => isOffered(info, name)).map((name) => optionOf(scene, name)),
    );
    layers.value = layer;
    setNumbers(range, scale === 'count' ? COUNT_RANGES : FIELD_RANGES, rangeOf(scene), (value) =>
      unit === 'degree'
        ? `to degree ${value}`
        : `${scale === 'signed' ? '±' : 'to '}${formatNumber(value)} ${unit}`,
    );
    Object.assign(minDegree, { value: band.minDegree, max: band.maxDegree, disabled: isOfRecords(layer) });
    Object.assign(maxDegree, {
      value: band.maxDegree,
      max: highestDegree(scene),
      disabled: isOfRecords(layer),
    });
    Object.assign(density, { value: densityOf(scene), ...DENSITIES });
    density.parentElement!.hidden = !isBouguer(layer);
    setNotice('map-credit', bodyOf(info).outlines?.credit);
    basemap.checked = view.basemap === 'on';
    basemap.parentElement!.hidden = !scene.hasBasemap;
    relief.checked = view.relief === 'on';
    relief.parentElement!.hidden = !scene.relief;
  }

  scene$
    .pipe(
      whenChanged((scene) => [
        scene.info,
        degreeOf(scene),
        scene.view.projection,
        ...layerChoices(scene.view),
      ]),
    )
    .subscribe(show);
}
