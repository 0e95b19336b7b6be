import type { Warn } from './bytes.js';

/** What a gravity model's header says. Numbers that it lacks or that cannot be read are NaN. */
export interface ModelHeader {
  readonly name?: string;
  /** As they are written. */
  readonly gm: number;
  readonly radius: number;
  /** The format's unit of length, in m. Unset where it fixes neither the units nor the order of the two. */
  readonly unit?: number;
  readonly degree: number;
  readonly order: number;
  /** Where the header names a normalisation that is not known, its words. */
  readonly normalised: boolean | string;
  readonly tideSystem?: string;
  /** Why the file is of no use, whatever its numbers. */
  readonly refusal?: string;
}

/** One way to write a gravity model as text. `MODEL_FORMATS` lists them. */
export interface ModelFormat {
  /** What `recognises` looks for, for the message on a file that is no model. */
  readonly mark: string;
  /** Whether a line, among the first of a file, is the last of this format's header. */
  recognises(line: string, index: number, lines: readonly string[]): boolean;
  /** No line of titles can put its columns in another order. */
  readonly hasFixedColumns?: boolean;
  header(lines: readonly string[], warn: Warn): ModelHeader;
  /**
   * The fields n, m, C, S and perhaps two sigmas; none for a line without a coefficient; or why it is refused.
   * `warn` passes each message on once.
   */
  row(line: string, warn: Warn): string[] | string;
}

/** The warning of a format whose rows may hold trends. */
export const TIME_VARIABLE =
  'its time-variable coefficients are taken at their reference epoch, without trends and periodic terms';
