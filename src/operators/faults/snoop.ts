// Data snooping (Baarda 1968) in one window of one quantity. A fault of shape c has the size cᵀWy / cᵀWc and the sigma
// (cᵀWc)^−½, and the shape with the largest ratio of the two names it. A fault bends the model that is chosen with it, and
// so hides itself. Suspects are therefore sought in the model of the window before, and only judged in this one's own.
import { canLie, NEAR, pairsAround, rivalsOf } from './shapes.js';
import type { ModelName, SignalModels } from './signal-models.js';
import { bestFit, removeTrend, type Shape, WindowFit } from './window-fit.js';

/** In sigmas, which the rest of the window gives. Clean records pass it far less than once a day. */
export const FAULT_LIMIT = 7;
/** In sigmas: a shape that is worth a fit without it. */
const SUSPECT = 4;
/** Several faults hide each other, but make their window rough. It is searched all the same at so many times the last one's sigma. */
const ROUGHER = 4;
/** A window with more is noisy rather than faulty. */
const MOST_FAULTS = 8;
const LEAST_FREEDOM = 12;
/** In radians a record. With a higher crossover too few waves are free of gravity to show the noise. */
const HIGHEST_CROSSOVER = 0.75 * Math.PI;
/** As |ln| of the ratio of two windows' sigmas. White noise seldom makes more. */
const SIGMA_MOVED = 0.3;
/** The least noise of late is forgotten by this factor a window, and a sigma of so many times that needs a second look. */
const QUIET = { rise: 1.02, loud: 2 } as const;
/** A rival begins so many crossovers higher, which is twice as high. It counts if its deviance is worse by less than this. */
const RIVAL = { crossovers: 9, deviance: 45 } as const;
/**
 * In variances: what a shape must gain, and more for each order. Where only the shortest waves are free of gravity all shapes
 * look alike, and a spike is the likeliest.
 */
const COST = { shape: 20, order: 6 } as const;

export interface Fault extends Shape {
  readonly size: number;
  /** In sigmas. */
  readonly ratio: number;
}

/** Of a window without its faults. */
export interface Usual {
  readonly name: ModelName;
  readonly sigma: number;
  /** The least noise of late. */
  readonly quiet?: number;
}

export interface Search {
  /** Shapes of unknown size that are known to be there, such as a spike for each missing record. */
  readonly known: readonly Shape[];
  readonly highestOrder: number;
  /** No noise is taken to be smaller, since rounding is not white. */
  readonly leastSigma: number;
  /** That of the window before. */
  readonly usual?: Usual;
}

export interface Snooped {
  readonly faults: readonly Fault[];
  /** With the known shapes and then the faults. */
  readonly fit: WindowFit;
  readonly usual: Usual;
}

export interface Verdict extends Snooped {
  /** Whether its sigma is the instrument's. */
  readonly showsNoise: boolean;
}

const priceOf = (shapes: readonly Shape[]): number =>
  shapes.reduce((sum, { order }) => sum + COST.shape + COST.order * order, 0);
/** The deviance as if the faults took no degree of freedom, since only then does it compare whatever the unit. */
const costOf = ({ fit, faults }: Snooped): number =>
  fit.deviance + faults.length * fit.logSquares + priceOf(faults);

function least<T>(all: readonly T[], measure: (one: T) => number): T {
  const measures = all.map(measure);
  return all[measures.indexOf(Math.min(...measures))] ?? all[0];
}

class Snooper {
  constructor(
    private readonly models: SignalModels,
    private readonly values: Float64Array,
    private readonly search: Search,
  ) {}

  /** In the model that suits them best. */
  judged(shapes: readonly Shape[], from?: ModelName): Snooped {
    const { known, leastSigma } = this.search;
    const fit = bestFit(this.models, this.values, [...known, ...shapes], from);
    const sigma = Math.max(leastSigma, Math.sqrt(fit.squares / fit.freedom));
    const faults = shapes.map(({ order, at }, k) => {
      const size = fit.sizes[known.length + k];
      return { order, at, size, ratio: Math.abs(size) / (sigma * fit.sigmaOf(known.length + k)) || 0 };
    });
    return { fit, faults, usual: { name: fit.name, sigma } };
  }

  /** Longer and longer lists of suspects, the largest first. */
  *suspects({ name, sigma }: Usual, highestOrder: number): Generator<readonly Shape[]> {
    const { models, values, search } = this;
    const fitOf = (shapes: readonly Shape[]): WindowFit =>
      new WindowFit(models, name, values, [...search.known, ...shapes]);
    for (let shapes: readonly Shape[] = [], round = 0; round < MOST_FAULTS; round++) {
      const fit = fitOf(shapes);
      const { gain, ...suspect } = this.likeliest(fit, sigma, highestOrder);
      const others = Math.max(search.leastSigma ** 2, (fit.squares - gain) / (fit.freedom - 1));
      const isRough = fit.squares > fit.freedom * (ROUGHER * sigma) ** 2;
      if (fit.freedom <= LEAST_FREEDOM || (gain < SUSPECT ** 2 * others && !isRough)) return;
      // What lies near may have stood in for a part of the same fault.
      const apart = shapes.filter(({ at }) => Math.abs(at - suspect.at) > NEAR);
      const pairs = apart.length < shapes.length ? pairsAround(suspect.at, values.length, highestOrder) : [];
      const choices = [[...shapes, suspect], ...pairs.map((pair) => [...apart, ...pair])];
      yield (shapes =
        pairs.length > 0
          ? least(choices, (one) => fitOf(one).squares / sigma ** 2 + priceOf(one))
          : choices[0]);
    }
  }

  /**
   * The search from the last window's model can get stuck: where gravity passes for loud noise, or noise for the last of the
   * gravity. Both show in a sigma that moves, and the second in faults where no band is free. Then all models are tried.
   */
  reconsidered(found: Snooped, usual: Usual): Snooped {
    const hasMoved = Math.abs(Math.log(found.usual.sigma / usual.sigma)) > SIGMA_MOVED;
    const isBlind = found.faults.length > 0 && found.fit.crossover > HIGHEST_CROSSOVER;
    const lists = isBlind ? [[], found.faults] : hasMoved ? [found.faults] : [];
    return least([found, ...lists.map((shapes) => this.judged(shapes))], costOf);
  }

  /** Rough ground can have a level tail of short waves. Then a model with far less noise fits nearly as well. */
  mayBeGravity({ faults, fit, usual }: Snooped): boolean {
    const rival = this.judged(faults, [fit.name[0] + RIVAL.crossovers, fit.name[1]]);
    return QUIET.loud * rival.usual.sigma < usual.sigma && rival.fit.deviance < fit.deviance + RIVAL.deviance;
  }

  /** Without those that only stood in for others, and each in the shape that suits it best once all are out. */
  polished(first: Snooped): Snooped {
    let found = first;
    for (;;) {
      const [weakest, ...others] = found.faults.toSorted((a, b) => a.ratio - b.ratio);
      if (!weakest || weakest.ratio > FAULT_LIMIT) break;
      found = this.judged(others, found.fit.name);
    }
    for (const k of found.faults.keys()) {
      const { faults, fit } = found;
      const rivals = rivalsOf(faults[k], this.values.length, this.search.highestOrder)
        .map((rival) => this.judged((faults as readonly Shape[]).with(k, rival), fit.name))
        .filter((other) => other.faults.every(({ ratio }) => ratio > SUSPECT));
      found = least([found, ...rivals], costOf);
    }
    return found;
  }

  /** The further shape that lowers the sum of squares most, and by how much. */
  private likeliest(fit: WindowFit, sigma: number, highestOrder: number): Shape & { gain: number } {
    let [best, bestWorth] = [{ order: 0, at: 0, gain: 0 }, 0];
    for (let order = 0; order <= highestOrder; order++) {
      const { products, strengths } = fit.tests(order);
      for (let at = 0; at < products.length; at++) {
        const gain =
          strengths[at] > 0 && canLie(order, at, products.length) ? products[at] ** 2 / strengths[at] : 0;
        const worth = gain - COST.order * order * sigma ** 2;
        if (worth > bestWorth) [best, bestWorth] = [{ order, at, gain }, worth];
      }
    }
    return best;
  }
}

/** Undefined if the window has too few records. It takes the trend off the values. */
export function snoop(models: SignalModels, values: Float64Array, search: Search): Verdict | undefined {
  const snooper = new Snooper(models, removeTrend(values, models), search);
  let found = snooper.judged([], search.usual?.name);
  if (found.fit.freedom < LEAST_FREEDOM) return undefined;
  const usual = search.usual ?? found.usual;
  const lists = [...snooper.suspects(usual, search.highestOrder)];
  // A burst of spikes may pass for other shapes, one by one.
  if (lists.length === MOST_FAULTS) lists.push(...snooper.suspects(usual, 0));
  // They count up to the last that stands out from everything left.
  for (const shapes of lists) {
    const trial = snooper.judged(shapes, usual.name);
    if (trial.faults.slice(-2).some(({ ratio }) => ratio > FAULT_LIMIT) && costOf(trial) < costOf(found))
      found = trial;
  }
  found = snooper.polished(snooper.reconsidered(found, usual));
  const { sigma } = found.usual;
  const quiet = QUIET.rise * (usual.quiet ?? Infinity);
  const showsNoise =
    found.fit.crossover < HIGHEST_CROSSOVER && (sigma < QUIET.loud * quiet || !snooper.mayBeGravity(found));
  return {
    ...found,
    showsNoise,
    usual: { ...found.usual, quiet: showsNoise ? Math.min(quiet, sigma) : quiet },
  };
}
