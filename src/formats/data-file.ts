// What is known of a file of records, and what a format of them must provide.
import type { DataRecord, RangingKind, StreamName } from '../base/records.js';
import type { BodyName } from '../physics/bodies/facts.js';
import type { TimeScale } from '../physics/time-scales.js';
import type { Conversion } from './convert-times.js';
import type { ColumnRule } from './csv-columns.js';
import type { CsvLayout } from './csv-rows.js';
import type { RowResult } from './level1b-rows.js';
import type { FileContent } from './lines.js';
import type { Mission } from './missions.js';

export type OrbitFrame = 'inertial' | 'body-fixed';

/** One stream of one file. Plain data, so that a run can store it. */
export interface DataFile {
  readonly path: string;
  readonly stream: StreamName;
  /** Such as KBR1C, or CSV. */
  readonly product: string;
  /** Of the product; 0 where unknown. */
  readonly version: number;
  /** Ranging has none. */
  readonly frame?: OrbitFrame;
  /** True where only the layout of its records speaks for the frame. */
  readonly guessesFrame?: boolean;
  /** CSV names none. */
  readonly mission?: Mission;
  /** By its mission, or else by the size of its orbit. Ranging in CSV has none. */
  readonly body?: BodyName;
  readonly simulated: boolean;
  /** That of its tags, and whether the file says so itself. Unset in what an earlier version stored. */
  readonly timeScale?: TimeScale;
  readonly statesScale?: boolean;
  /** Set where its tags are not in the run's scale, with its span in its own. */
  readonly conversion?: Conversion & Pick<DataFile, 'start' | 'end'>;
  /** No record is earlier. */
  readonly start: number;
  readonly end?: number;
  readonly declaredRecords?: number;
  /** The times of the first and last record, as the header has them. */
  readonly declaredStart?: number;
  readonly declaredEnd?: number;
  /** Of Level-1B, whose records are otherwise text. */
  readonly isBinary?: boolean;
  /** What a ranging file lacks. Its records hold 0 there. */
  readonly lacks?: readonly RangingKind[];
  readonly csv?: CsvLayout;
  readonly ephemeris?: Ephemeris;
}

/** How the states of a Horizons table or an OEM are written. */
export interface Ephemeris {
  readonly layout: CsvLayout;
  /** Whose segments are read. */
  readonly object?: string;
  /** The positions are turned to ICRF as they are read. */
  readonly isEcliptic?: boolean;
  /** A state takes several lines. */
  readonly isText?: boolean;
  /** The table has a line that ends it. */
  readonly isEnclosed?: boolean;
}

/** Whether nothing in the file points to another body. */
export const isAbout = ({ body }: DataFile, { name }: { readonly name: BodyName }): boolean =>
  (body ?? name) === name;

export interface SampledFile extends DataFile {
  /** Its first records, in time order, by which wrong input is noticed before a run. */
  readonly head: readonly DataRecord[];
  /** The scale that the times of its first rows end in. */
  readonly stampScale?: TimeScale;
  /** What may be meant otherwise than it is read. */
  readonly doubts?: readonly string[];
  /** What is passed over in it, and cannot change what is read. */
  readonly remarks?: readonly string[];
}

/** What a CSV file may not say itself. */
export interface CsvOptions {
  readonly columns: readonly ColumnRule[];
  readonly orbitFrame: OrbitFrame;
  /** By default TDB. */
  readonly timeScale?: TimeScale;
}

/** What a file's first lines tell of one stream. */
export type Heading = Omit<SampledFile, 'start' | 'end' | 'head'>;

export interface Row {
  readonly line: number;
  readonly result: RowResult;
  /** Of a row that is no record: its time, if that can be read. */
  readonly tag?: number;
}

export interface RecordFormat {
  /** Those that its headings name, the better first. A stored run finds a file's format by them. */
  readonly products: readonly string[];
  /** The streams that the file holds: none if it is of another format. `lines` are its first 200 or more. */
  recognises(path: string, lines: readonly string[], options: CsvOptions): Promise<Heading[]>;
  /** The stream's rows. While the file is `growing`, one that may be half written is left out. */
  read(file: Heading, content: FileContent, growing: boolean): AsyncIterable<Row[]>;
  /** The time of the last row, where that can be had without reading them all. */
  lastTime?(file: Heading): Promise<number | undefined>;
}
