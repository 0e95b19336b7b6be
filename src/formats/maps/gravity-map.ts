import type { Ellipsoid } from '../../physics/bodies/ellipsoid.js';
import type { Grid } from '../../physics/grid.js';
import type { Extent } from '../../physics/maps/extent.js';

/** What a map shows. */
export interface MapLegend {
  readonly quantity: string;
  readonly title: string;
  readonly unit: string;
  /** The model, degrees, height and axes, in words. */
  readonly description: string;
  readonly body: string;
  /** m, of the model's reference sphere. */
  readonly radius: number;
  /** Where there is one, the map lies on it and not on that sphere, and its latitudes are geodetic. */
  readonly ellipsoid?: Ellipsoid;
}

export interface GravityMap extends Grid, MapLegend {
  /** Unset for the whole body. */
  readonly extent?: Extent;
}

export function extremesOf({ values }: Grid): { min: number; max: number } {
  let [min, max] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    min = Math.min(min, values[i]);
    max = Math.max(max, values[i]);
  }
  return { min, max };
}
