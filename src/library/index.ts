// Everything exported here is a promise. docs/library.md describes it.
export type { Doubt } from '../base/doubt.js';
export { InputError } from '../base/input-error.js';
export type {
  Arc,
  DataRecord,
  Epoch,
  Finding,
  Item,
  OrbitRecord,
  RangingRecord,
  SetAside,
  SourceItem,
  Watermark,
} from '../base/records.js';
export { coefficientIndex, type Coefficients, type GravityField } from '../physics/field.js';
export {
  type Accumulator,
  type AccumulatorOptions,
  type ArcReport,
  createAccumulator,
} from '../jobs/accumulator.js';
export type { GravityMap } from '../formats/maps/gravity-map.js';
export type { PointValue } from '../jobs/grid/quantity.js';
export type { DegreeSpectrum, Spectrum } from '../jobs/spectrum.js';
export type { Relief } from '../physics/relief/relief.js';
export {
  mapOf,
  type MapOptions,
  readRelief,
  type ReliefOptions,
  spectrumOf,
  type SpectrumOptions,
  type ValueOptions,
  valuesAt,
  writeMap,
} from './geology.js';
export { formatGravityModel, readGravityModel } from './models.js';
export {
  arcsOf,
  type ArcOptions,
  closeArcs,
  findFaults,
  flagOrbitBlunders,
  flagOutliers,
  orderRecords,
  setAside,
  synchronise,
} from './operators.js';
export { observeRun, replay, type ReplayOptions, type RunEvent, type RunOptions } from './replay.js';
export type { Solution } from '../jobs/shared/public-solution.js';
export { type FileOptions, fromFiles, simulate, type SimulationOptions, type Source } from './sources.js';
export { fromRecords, type RecordList, type RecordObservable, type RecordSpan } from './records.js';
export { check, type CheckOptions } from './check.js';
export type { CheckSummary } from '../jobs/check/check.js';
export type { Alarm } from '../monitor/alarms.js';
export type { StreamEvent } from '../monitor/stream-events.js';
export { validate, type ValidateOptions } from './validate.js';
export type { ModelVerdict, Validation } from '../jobs/validate/judge-models.js';
export type { JudgedArc } from '../jobs/validate/residuals.js';
export { compare, type CompareOptions } from './compare.js';
export type { Comparison, DegreeComparison } from '../jobs/compare.js';
export { type ArcResiduals, type Flag, openRun, type Segment, type StoredRun } from './open-run.js';
