import { filter, identity, type MonoTypeOperatorFunction, pipe } from 'rxjs';
import type { Exclusion } from '../base/intervals.js';
import { CUT_FLAG, type Item, PHASE_BREAK_FLAG } from '../base/records.js';
import { type ArcOptions, closeArcs } from './close-arcs.js';
import { exclude } from './exclude.js';
import { type FaultOptions, findFaults } from './find-faults.js';
import { flagOrbitBlunders, type OrbitBlunderOptions } from './flag-orbit-blunders.js';
import { flagOutliers, type OutlierOptions } from './flag-outliers.js';
import { type OrderOptions, orderRecords } from './order-records.js';
import { synchronise } from './synchronise.js';
import { withoutOrbits } from './without-orbits.js';

export interface Preprocessing {
  readonly order: OrderOptions;
  readonly outliers: OutlierOptions;
  readonly orbitBlunders: OrbitBlunderOptions;
  /** Unset where records are not tested against their neighbours. */
  readonly faults?: FaultOptions;
  readonly exclusions?: readonly Exclusion[];
  readonly arcs: ArcOptions;
  /** See `synchronise`. */
  readonly lead?: number;
  /** A program's own, which sees the records in time order, before they are screened. */
  readonly operator?: MonoTypeOperatorFunction<Item>;
  /** False where ranging is checked alone. */
  readonly withOrbits: boolean;
}

/** From records to arcs. Records before `start` only bring the operators to the state they had there. */
export function preprocess(
  {
    order,
    outliers,
    orbitBlunders,
    faults,
    exclusions = [],
    arcs,
    withOrbits,
    lead,
    operator = identity,
  }: Preprocessing,
  start: number = -Infinity,
): MonoTypeOperatorFunction<Item> {
  return pipe(
    orderRecords(order),
    operator,
    exclusions.length > 0 ? exclude(exclusions) : identity,
    // A step may be a burn, or rough ground. The search for faults tells whether it is a phase break.
    flagOutliers(outliers, faults ? CUT_FLAG : PHASE_BREAK_FLAG),
    flagOrbitBlunders(orbitBlunders),
    faults ? findFaults(faults) : identity,
    withOrbits ? synchronise(lead) : withoutOrbits(),
    filter((item) => item.kind !== 'epoch' || item.time >= start),
    closeArcs(arcs),
  );
}
