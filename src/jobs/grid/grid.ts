import { InputError } from '../../base/input-error.js';
import { extremesOf } from '../../formats/maps/gravity-map.js';
import { mapFormatOf } from '../../formats/maps/map-formats.js';
import { textTable } from '../../formats/text-table.js';
import type { GridCommandOptions } from '../../options/field-options.js';
import { QUANTITIES } from '../../physics/maps/quantities.js';
import type { FrontEnd } from '../shared/front-end.js';
import { loadFieldSet } from '../shared/model/field-set.js';
import { guardOutput, writeOutput } from '../shared/write-output.js';
import { onGrid } from './cells.js';
import { atPlaces, lackOfPattern, mapQuantity } from './quantity.js';

export async function grid(
  model: string,
  options: GridCommandOptions,
  { say, warn, write }: FrontEnd,
): Promise<void> {
  const { out, at, json, quantity } = options;
  if (out === undefined && at.length === 0)
    throw new InputError('give --out for a map, or --at for the value at a place');
  if (out === undefined && (options.region ?? options.projection))
    warn('--region and --projection are not used without --out');
  await guardOutput(model, options);
  const format = out === undefined ? undefined : mapFormatOf(out);
  const needsRelief = QUANTITIES[quantity].source === 'bouguer';
  if (!needsRelief && options.topography !== undefined)
    warn(`--quantity ${quantity} does not use --topography`);
  const set = await loadFieldSet(model, needsRelief ? options : { ...options, topography: undefined }, warn);
  const mapped = mapQuantity(set, options);
  const lack = lackOfPattern(set, options);
  if (lack !== undefined) warn(lack);
  const { title, unit, description } = mapped.legend;
  say(`${title} in ${unit}: ${description}`);

  if (out !== undefined && format) {
    const map = onGrid(mapped, options);
    const { width, height, extent } = map;
    if (180 / (options.step ?? 0) < mapped.maxDegree)
      warn(
        `cells of ${options.step}° are too coarse for degree ${mapped.maxDegree}: each has the value at its centre, not its mean`,
      );
    await writeOutput(out, await format(map, options.range));
    const { min, max } = extremesOf(map);
    say(
      `Wrote ${out}: ${width} × ${height} cells, from ${min.toPrecision(4)} to ${max.toPrecision(4)} ${unit}`,
    );
    if (json && at.length === 0)
      write(JSON.stringify({ ...mapped.legend, width, height, extent, min, max }, null, 2));
  }
  if (at.length === 0) return;
  const points = atPlaces(mapped, at);
  const rows = points.map(({ latitude, longitude, value }) => [
    String(latitude),
    String(longitude),
    value.toPrecision(7),
  ]);
  write(json ? JSON.stringify(points, null, 2) : textTable([['latitude', 'longitude', unit], ...rows]));
}
