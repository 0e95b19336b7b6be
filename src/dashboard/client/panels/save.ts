import { first, type Observable } from 'rxjs';
import { formatGeoTiff } from '../../../formats/geotiff.js';
import { ellipsoidOf } from '../../../physics/bodies/ellipsoid.js';
import { DAY, fromIso, toIso } from '../../../physics/time.js';
import { byId, setText } from '../dom.js';
import { gridName, pictureName, residualsName, solutionName, tableName } from '../file-names.js';
import { apiUrl, lookUp } from '../look-up.js';
import { bodyOf, isOfRecords, type LayerName, type RecordLayer } from '../looks.js';
import { describeLayer, describeSource } from '../map/legend.js';
import type { Snapshot } from '../map/map.js';
import { painter } from '../map/painter.js';
import { bandOf, densityOf, layerOf, quantitiesOf } from '../map/quantities.js';
import { recipeOf } from '../map/recipes.js';
import { hasResiduals, isPointOf, latestArc, residualTime, type Scene } from '../scene.js';

/** Long enough for the browser to have begun the download. */
const BLOB_LIFE_MS = 10_000;

function download(name: string, source: string | Blob): void {
  const href = typeof source === 'string' ? source : URL.createObjectURL(source);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  if (source instanceof Blob) setTimeout(() => URL.revokeObjectURL(href), BLOB_LIFE_MS);
}

/** What is made of the records is no field, so the anomaly stands in for it. */
function savedLayer(scene: Scene): Exclude<LayerName, RecordLayer> {
  const layer = layerOf(scene);
  return isOfRecords(layer) ? 'anomaly' : layer;
}

async function saveGrid(scene: Scene): Promise<void> {
  const { info, solution, relief } = scene;
  const [layer, band] = [savedLayer(scene), bandOf(scene)];
  const grid = await painter.gridToSave(
    recipeOf(layer, solution!, info, { ...band, relief, density: densityOf(scene) }),
  );
  const { title, unit } = quantitiesOf(info)[layer];
  const { field, time } = solution!;
  const caption = `${title} in ${unit}${info.simulated ? ' (simulated data)' : ''}. ${describeLayer(scene, solution!, layer)}. ${describeSource({ info, time })}`;
  const file = formatGeoTiff(grid, field.radius, bodyOf(info).title, {
    ellipsoid: ellipsoidOf(field),
    caption,
  });
  download(gridName(scene, layer), new Blob([file], { type: 'image/tiff' }));
}

/** A live run may have a newer solution than the one on show, so that one is asked for by its index. */
async function saveSolution(scene: Scene): Promise<void> {
  const { trend, solution, solutionIndex } = scene;
  const newer = await lookUp('trend', { index: (trend.at(-1)?.index ?? -1) + 1 });
  const index =
    solutionIndex ?? [...trend, ...(newer ?? [])].findLast((point) => isPointOf(point, solution!))?.index;
  download(solutionName(scene, solution!), apiUrl('solution.gfc', { index }));
}

const dayOf = (time: number): string => toIso(time).slice(0, 10);
const canSaveResiduals = (scene: Scene): boolean =>
  scene.connected && hasResiduals(scene.info) && latestArc(scene) !== undefined;

/** The arc that is looked at, and the day of the time on show; where the arc had ended by then, the day of its end. */
function residualWindows(scene: Scene): Record<'arc' | 'day', { name: string; from: number; until: number }> {
  const { start, end, step } = latestArc(scene)!.arc!;
  const day = dayOf(Math.min(scene.time, end));
  const midnight = fromIso(day)!;
  return {
    arc: { name: toIso(start).slice(0, -3), from: start, until: end + step / 2 },
    day: { name: day, from: midnight, until: midnight + DAY },
  };
}

function saveResiduals(scene: Scene, extent: 'arc' | 'day'): void {
  const { name, from, until } = residualWindows(scene)[extent];
  download(residualsName(scene, name), apiUrl('residuals.csv', { from, until, at: residualTime(scene) }));
}

interface Action {
  can(scene: Scene): unknown;
  save(scene: Scene): unknown;
}

const table = (name: 'flags' | 'arcs' | 'events'): Action => ({
  can: ({ connected }) => connected,
  save: (scene) => download(tableName(scene, name), apiUrl(`${name}.csv`)),
});

/** The solution, grid, residuals and map are saved as they are on show. */
export function mountSave(scene$: Observable<Scene>, snapshot?: () => Promise<Snapshot | undefined>): void {
  const actions: Record<string, Action> = {
    'save-solution': {
      can: ({ solution, connected }) => solution && connected,
      save: saveSolution,
    },
    'save-grid': { can: ({ solution }) => solution, save: saveGrid },
    'save-flags': table('flags'),
    'save-events': table('events'),
    'save-arcs': table('arcs'),
    'save-arc-residuals': { can: canSaveResiduals, save: (scene) => saveResiduals(scene, 'arc') },
    'save-day-residuals': { can: canSaveResiduals, save: (scene) => saveResiduals(scene, 'day') },
    'save-map': {
      can: ({ info, view }) => snapshot && info.hasTrack && view.tab !== 'convergence',
      save: () => snapshot!().then((taken) => taken && download(pictureName(taken.scene), taken.picture)),
    },
  };
  scene$.subscribe((scene) => {
    setText('save-grid-name', `Grid: ${quantitiesOf(scene.info)[savedLayer(scene)].title}`);
    const windows = canSaveResiduals(scene) ? residualWindows(scene) : undefined;
    setText('save-arc-name', `Residuals of the arc ${windows?.arc.name.replace('T', ' ') ?? ''}`);
    setText('save-day-name', `Residuals of the day ${windows?.day.name ?? ''}`);
    for (const [id, { can, save }] of Object.entries(actions)) {
      const button = byId<HTMLButtonElement>(id);
      button.disabled = !can(scene);
      button.onclick = () => {
        byId('save').hidePopover();
        // Just after a move in time, the solution on show is still that of the time before.
        scene$
          .pipe(first((settled) => settled.lookUp !== 'pending'))
          .subscribe((settled) => can(settled) && save(settled));
      };
    }
  });
}
