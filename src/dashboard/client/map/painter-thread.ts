// The Web Worker that synthesises and paints, which at a high degree would freeze the page for seconds.
import { expose, transfer } from 'comlink';
import type { Grid, GridShape } from '../../../physics/grid.js';
import { lighting } from '../../lighting.js';
import { colourScale, type ScaleKind } from './colour-scale.js';
import { equalAreaImage } from './equal-area.js';
import { paintSurface, type Raster } from './relief.js';
import { gridOf, type Recipe } from './synthesis.js';

export interface Style {
  readonly scale: ScaleKind;
  readonly range: number;
  readonly decades: number;
  readonly degree: number;
  readonly coverage?: Raster<Uint8Array>;
}

export interface Canvas extends GridShape {
  readonly isEqualArea: boolean;
  readonly basemap?: Raster<Uint8ClampedArray>;
  /** On the real relief. Without it a signed layer is lit as if it were the relief. */
  readonly light?: Raster<Uint8Array>;
}

/** Slopes grow with the degree. Above this one the relief is flattened, or its shadows would hide the colours. */
const RELIEF_DEGREE = 100;

let grid: Grid | undefined;

function lightOnLayer({ scale, range, degree }: Style): Raster<Uint8Array> | undefined {
  if (scale !== 'signed') return undefined;
  return { ...grid!, values: lighting(grid!, range * Math.max(1, degree / RELIEF_DEGREE)) };
}

const tasks = {
  /** Keeps the grid for `paint`, and gives a copy. */
  synthesise(recipe: Recipe): Raster<Float32Array> {
    grid = gridOf(recipe);
    const values = new Float32Array(grid.values);
    return transfer({ ...grid, values }, [values.buffer]);
  },

  /** Without a style, the bare ground. */
  paint(canvas: Canvas, style?: Style): Uint8ClampedArray<ArrayBuffer> {
    const { width, isEqualArea, basemap, light } = canvas;
    const painting = style && {
      grid: grid!,
      scale: colourScale(style.scale, style.range, style.decades),
      coverage: style.coverage,
    };
    const ground = light
      ? { basemap, light, lightsBlank: true }
      : { basemap, light: style && lightOnLayer(style) };
    const flat = paintSurface(canvas, painting, ground);
    const pixels = isEqualArea ? equalAreaImage(flat, width) : flat;
    return transfer(pixels, [pixels.buffer]);
  },

  /** Leaves the kept grid as it is. */
  gridToSave(recipe: Recipe): Grid {
    const made = gridOf(recipe);
    return transfer(made, [made.values.buffer]);
  },
};

export type PainterTasks = typeof tasks;
expose(tasks);
