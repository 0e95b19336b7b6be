// The pipeline's operators, with the options and defaults of the command line.
import { finalize, type MonoTypeOperatorFunction } from 'rxjs';
import {
  type Arc,
  type DataRecord,
  type Item,
  type RangingKind,
  type SetAside,
  setAside as withReason,
} from '../base/records.js';
import { closeArcs as closeArcsWith } from '../operators/close-arcs.js';
import { findFaults as findFaultsWith } from '../operators/find-faults.js';
import { flagOrbitBlunders as flagOrbitBlundersWith } from '../operators/flag-orbit-blunders.js';
import { flagOutliers as flagOutliersWith } from '../operators/flag-outliers.js';
import { orderRecords as orderRecordsWith } from '../operators/order-records.js';
import type { Preprocessing } from '../operators/preprocess.js';
import { synchronise as synchroniseWith } from '../operators/synchronise.js';
import { ARC_OPTIONS, preprocessingOf } from '../options/arc-options.js';
import { BODY_OPTIONS } from '../options/body-options.js';
import type { OptionInputs } from '../options/declare.js';
import { MODEL_OPTIONS } from '../options/model-options.js';
import { RUN_OPTIONS } from '../options/run-options.js';
import { assessEach } from '../run/assess-each.js';
import { Flow } from '../run/flow.js';
import { memoryLog } from '../run/log-segments.js';
import { pipeline } from '../run/pipeline.js';
import { settingsFrom } from '../options/program-options.js';
import { requireMission } from './source-rules.js';
import type { Source } from './sources.js';
import { withReading } from './with-reading.js';

const { manoeuvres: _file, ...OPERATOR_OPTIONS } = {
  ...ARC_OPTIONS,
  body: BODY_OPTIONS.body,
  timeBias: MODEL_OPTIONS.timeBias,
};
export type ArcOptions = OptionInputs<typeof OPERATOR_OPTIONS>;
type Operator = MonoTypeOperatorFunction<Item>;

export interface OwnOperator {
  /**
   * Sees the records in time order, before they are screened. It must emit synchronously, pass on the items that
   * it has no business with, and put `setAside(record)` in the place of a record that it drops.
   */
  readonly operator?: Operator;
}

const steps = (options: ArcOptions): Preprocessing =>
  preprocessingOf({ ...settingsFrom(OPERATOR_OPTIONS, options), manoeuvres: undefined }, true);

/** Puts records in time order, sets aside duplicates and late ones, and adds watermarks. */
export const orderRecords = (options: Pick<ArcOptions, 'allowanceSeconds'> = {}): Operator =>
  orderRecordsWith(steps(options).order);

/** Sets aside ranging records that step away from their neighbours, or whose own flags reject them. */
export const flagOutliers = (
  options: Pick<
    ArcOptions,
    'body' | 'maxRangeStep' | 'maxRateStep' | 'maxAccelerationStep' | 'rejectFlags'
  > = {},
): Operator => flagOutliersWith(steps(options).outliers);

/** Sets aside a position that lies off the curve through its neighbours. */
export const flagOrbitBlunders = (options: Pick<ArcOptions, 'body' | 'maxPositionStep'> = {}): Operator =>
  flagOrbitBlundersWith(steps(options).orbitBlunders);

/** Tests each ranging record against its neighbours: sets spikes aside, cuts at jumps, and adds its findings. */
export const findFaults = (options: { readonly observable?: RangingKind } = {}): Operator =>
  findFaultsWith(settingsFrom({ observable: RUN_OPTIONS.observable }, options));

/** Gives each ranging record both positions at its time. */
export const synchronise = (options: Pick<ArcOptions, 'timeBias'> = {}): Operator =>
  synchroniseWith(steps(options).lead);

/** Gathers epochs into arcs, and closes them by length, gap, phase break and manoeuvre. */
export const closeArcs = (
  options: Pick<ArcOptions, 'body' | 'arcMinutes' | 'bridgeSeconds' | 'findManoeuvres'> = {},
): Operator => closeArcsWith(steps(options).arcs);

/** Takes the place of a record that an operator drops, so that it is counted and listed. */
export const setAside = (record: DataRecord, detail: string = ''): SetAside =>
  withReason(record, 'custom', detail);

/** All the operators in their order. The source is read only as fast as the arcs are taken. */
export async function* arcsOf(
  source: Source,
  { operator, ...options }: ArcOptions & OwnOperator = {},
): AsyncGenerator<Arc> {
  const preprocessing = { ...steps(options), operator };
  requireMission(source);
  const { readable, writable } = new TransformStream<Arc, Arc>();
  const writer = writable.getWriter();
  let failure: { cause: unknown } | undefined;
  const subscription = withReading(source, (read) =>
    pipeline({
      source: { read },
      preprocessing,
      log: memoryLog(),
      flow: new Flow(1),
      analysis: assessEach((arc) => writer.write(arc)),
    }),
  )
    .pipe(finalize(() => writer.close().catch(() => undefined)))
    .subscribe({ error: (cause: unknown) => (failure = { cause }) });
  try {
    yield* readable as unknown as AsyncIterable<Arc>;
    if (failure) throw failure.cause;
  } finally {
    subscription.unsubscribe();
  }
}
