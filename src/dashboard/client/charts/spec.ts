// What a chart is told to draw.
import type { ColourName } from '../colours.js';

export interface Axis {
  readonly kind: 'linear' | 'whole' | 'log' | 'time';
  readonly label?: string;
  /** Grid lines alone, for a chart that shares the axis of the one below. */
  readonly bare?: boolean;
  readonly reversed?: boolean;
  /** The room for the numbers of a vertical axis, in em. */
  readonly width?: number;
  /** Significant digits of the value under the pointer. */
  readonly digits?: number;
  format?(value: number): string;
}

export interface Line {
  readonly label: string;
  /** Under the pointer, if not its label. */
  readonly name?: string;
  readonly colour: ColourName;
  readonly dashed?: boolean;
  readonly dots?: boolean;
  readonly width?: number;
}

export interface ChartSpec {
  readonly x: Axis;
  readonly y: Axis;
  readonly lines: readonly Line[];
  /** `reach` is how much of x a few pixels hold. */
  onClick?(x: number, reach: number): void;
}

export type Range = [number, number];
/** Null makes a gap in a line. */
export type Values = readonly (number | null)[];

export interface ChartData {
  readonly x: readonly number[];
  /** In the order of the spec's lines. */
  readonly lines: readonly (Values | undefined)[];
  /** Where `lines` are held within the scale, their real values. */
  readonly trueLines?: readonly Values[];
  readonly unit?: string;
  readonly xRange?: Range;
  readonly yRange?: Range;
  /** An x to mark with an upright line. */
  readonly cursor?: number;
  /** Fills the area between the axes. */
  readonly image?: CanvasImageSource;
  /** The lines of text for a point of the image. */
  describe?(x: number, y: number): string[];
}
