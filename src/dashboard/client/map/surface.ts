import { cellAt, type Grid } from '../../../physics/grid.js';
import type { RunInfo, Solution } from '../../../run/run-view.js';
import { type PageRelief, RESIDUAL_MAP, type Segment } from '../../protocol.js';
import { formatNumber, NOISE_UNITS } from '../format.js';
import { apiUrl, lookUp } from '../look-up.js';
import { bodyOf, isOfRecords, type LayerName } from '../looks.js';
import { remembered } from '../pace.js';
import type { Scene } from '../scene.js';
import { countCrossings, Coverage, COVERED } from './coverage.js';
import { painter } from './painter.js';
import {
  bandOf,
  densityOf,
  decadesOf,
  isOfErrors,
  layerOf,
  quantitiesOf,
  rangeOf,
  shadingRelief,
} from './quantities.js';
import { gridWidth, recipeOf, WIDTHS } from './recipes.js';
import type { Raster } from './relief.js';
import { type Recipe, valuesOf } from './synthesis.js';
import type { Place } from '../../track.js';

/** Cells of 2.8°, about the step of a track. */
const CROSSINGS_WIDTH = 128;
const COVERAGE_SHAPE = { width: WIDTHS.coarse, height: WIDTHS.coarse / 2 };
/** Further out, the finest grid has several cells to a pixel. */
const CLOSE_ZOOM = 1.5;

/** A prior of a higher degree has something to show on unflown ground, which then has this fraction of its colour. */
const PLAIN_PRIOR_DEGREE = 2;
const FAINT = 0.3;

const withFaintPrior = (coverage: Raster<Uint8Array>): Raster<Uint8Array> => ({
  ...coverage,
  values: coverage.values.map((share) => Math.max(share, FAINT * COVERED)),
});

/** Of the grid that the scene needs. */
export const shownWidth = (scene: Scene): number =>
  Math.min(gridWidth(bandOf(scene).maxDegree), scene.view.zoom >= CLOSE_ZOOM ? WIDTHS.finest : WIDTHS.fine);

/** Undefined if the browser cannot decode the image. */
async function loadBasemap(): Promise<Raster<Uint8ClampedArray> | undefined> {
  const [width, height] = [WIDTHS.fine, WIDTHS.fine / 2];
  try {
    const file = await (await fetch(apiUrl('basemap'))).blob();
    const image = await createImageBitmap(file, {
      resizeWidth: width,
      resizeHeight: height,
      resizeQuality: 'high',
    });
    const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true })!;
    context.drawImage(image, 0, 0);
    return { width, height, values: context.getImageData(0, 0, width, height).data };
  } catch {
    return undefined;
  }
}

/** In the page's unit. It is blank while the server is away. */
async function residualGrid({ observable }: RunInfo): Promise<Grid> {
  const { values = new Float32Array(RESIDUAL_MAP.width * RESIDUAL_MAP.height) } =
    (await lookUp('residual-map', {})) ?? {};
  return {
    ...RESIDUAL_MAP,
    values: Float64Array.from(values, (value) => value / NOISE_UNITS[observable].size),
  };
}

interface Layer {
  readonly grid: Raster<Float32Array>;
  at(latitude: number, longitude: number): number;
}

/** The image that wraps the body, for one run. It is repainted only when what it shows has changed. */
export class Surface {
  basemapFailed = false;
  private readonly coverage: Coverage;
  /** The indices of the segments in the coverage. */
  private readonly covered = new Set<number>();
  private basemap?: Promise<Raster<Uint8ClampedArray> | undefined>;
  private shown?: Layer & { coverage?: Raster<Uint8Array>; unit: string };

  private readonly synthesise = remembered(
    async (
      layer: LayerName,
      source: Solution | readonly Segment[],
      minDegree: number,
      maxDegree: number,
      widest: number,
      density: number,
    ): Promise<Layer> => {
      const tracks = (): Float32Array[] =>
        (source as readonly Segment[]).flatMap(({ arc }) => arc?.track ?? []);
      const recipe: Recipe = isOfRecords(layer)
        ? {
            kind: 'given',
            grid:
              layer === 'coverage'
                ? countCrossings(tracks(), CROSSINGS_WIDTH)
                : await residualGrid(this.info),
          }
        : recipeOf(layer, source as Solution, this.info, {
            minDegree,
            maxDegree,
            widest,
            relief: this.relief,
            density,
          });
      const grid = await painter.synthesise(recipe);
      // A series of high degree takes milliseconds to sum, and the readout asks with every frame.
      return { grid, at: remembered(valuesOf(recipe, grid)) };
    },
  );

  private readonly paint = remembered(
    async (
      layer: LayerName,
      values: Layer | undefined,
      range: number,
      degree: number,
      time: number,
      _coveredArcs: number,
      isEqualArea: boolean,
      basemap?: Raster<Uint8ClampedArray>,
      light?: Raster<Uint8Array>,
    ): Promise<ImageData> => {
      const grid = values?.grid;
      const { scale, unit } = quantitiesOf(this.info)[layer];
      // The formal error says for itself where nothing was flown.
      const coverage =
        grid &&
        {
          signed: () =>
            this.info.mode === 'model' ? undefined : { ...COVERAGE_SHAPE, values: this.coverage.at(time) },
          log: () => undefined,
          count: () => ({
            ...grid,
            values: Uint8Array.from(grid.values, (count) => (count > 0 ? COVERED : 0)),
          }),
        }[isOfRecords(layer) ? 'count' : isOfErrors(layer) ? 'log' : scale]();
      const showsPrior =
        coverage && scale === 'signed' && (this.info.prior?.degree ?? 0) > PLAIN_PRIOR_DEGREE;
      const width = Math.max(WIDTHS.coarse, grid?.width ?? 0, basemap?.width ?? 0, light?.width ?? 0);
      const pixels = await painter.paint(
        { width, height: width / 2, isEqualArea, basemap, light },
        grid && {
          scale,
          range,
          decades: decadesOf(this.info, layer),
          degree,
          coverage: showsPrior ? withFaintPrior(coverage) : coverage,
        },
      );
      this.shown = values && { ...values, coverage, unit };
      return new ImageData(pixels, width);
    },
  );

  constructor(
    readonly info: RunInfo,
    private readonly relief?: PageRelief,
  ) {
    this.coverage = new Coverage(COVERAGE_SHAPE, info.degree, bodyOf(info).swath);
  }

  /** Wait for one call before making the next: the painter holds one grid. */
  async imageOf(scene: Scene): Promise<ImageData> {
    const { solution, closed, segments, hasBasemap, view } = scene;
    const wantsBasemap = Boolean(hasBasemap) && view.basemap === 'on';
    const basemap = wantsBasemap ? await (this.basemap ??= loadBasemap()) : undefined;
    this.basemapFailed = wantsBasemap && !basemap;
    const time = solution?.time ?? -Infinity;
    for (const { index, arc } of segments) {
      if (!arc?.track || arc.end > time || this.covered.has(index)) continue;
      this.coverage.add(arc.track, arc.end);
      this.covered.add(index);
    }
    const [layer, { minDegree, maxDegree }] = [layerOf(scene), bandOf(scene)];
    const source = layer === 'coverage' ? closed : layer === 'residuals' ? segments : solution;
    const values =
      source &&
      (await this.synthesise(layer, source, minDegree, maxDegree, shownWidth(scene), densityOf(scene)));
    return this.paint(
      layer,
      values,
      rangeOf(scene),
      maxDegree,
      time,
      this.covered.size,
      view.projection === 'equal-area',
      basemap,
      shadingRelief(scene)?.light,
    );
  }

  /** The value on show at a place, in words. */
  describe([longitude, latitude]: Place): string {
    if (!this.shown) return '';
    const { at, coverage, unit } = this.shown;
    if (coverage?.values[cellAt(coverage, longitude, latitude)] === 0) return 'not yet flown over';
    const value = at(latitude, longitude);
    return unit === 'degree' ? `degree ${Math.round(value)}` : `${formatNumber(value)} ${unit}`;
  }
}
