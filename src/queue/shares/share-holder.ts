import pMap from 'p-map';
import { collectGarbage } from '../../base/collect-garbage.js';
import { isInputError } from '../../base/input-error.js';
import { RecentCache } from '../../base/recent-cache.js';
import type { ArcOperator } from '../../estimator/arc/operator/operator.js';
import type { Linearisation } from '../../estimator/problem.js';
import { NormalOperator } from '../../estimator/system/matrix-free/normal-operator.js';
import type { Threads } from '../../estimator/tasks.js';
import { Unknowns } from '../../estimator/unknowns.js';
import type { Exchange } from '../../store/exchange.js';
import type { Answer, ArcFiles, ArcOrder, Call, ChangedRows, ShareCall } from './calls.js';

/** The live solution takes turns with three. */
const OPERATORS_KEPT = 3;
/** Stands for the name of its rows while a call is changing them. */
const CHANGING = '';

interface Held {
  readonly operator: ArcOperator;
  rows?: string;
}

/** A worker's share of the arcs of one model. */
export class ShareHolder {
  private readonly arcs = new Map<string, Held>();
  private readonly operators = new RecentCache<{ operator: NormalOperator; arcs?: readonly Held[] }>(
    OPERATORS_KEPT,
  );

  /** `gridded` gives the model with its grid. */
  constructor(
    readonly model: Linearisation,
    private readonly gridded: () => Promise<Linearisation>,
    private readonly exchange: Exchange,
    private readonly pool: Threads,
  ) {
    collectGarbage();
  }

  /** `onArc` hears of each arc that is linearised. */
  async answer(call: Call, onArc: () => void): Promise<Answer> {
    const started = performance.now();
    for (const file of call.released) this.arcs.delete(file);
    try {
      const value = await ('orders' in call ? this.linearise(call.orders, onArc) : this.apply(call.operator));
      return { value, seconds: (performance.now() - started) / 1000 };
    } catch (error) {
      if (isInputError(error)) return { badInput: error.message };
      throw error;
    }
  }

  private async linearise(orders: readonly ArcOrder[], onArc: () => void): Promise<unknown[]> {
    const [model, { tasks, arcsAhead }] = [await this.gridded(), this.pool];
    const linearised = async (order: ArcOrder): Promise<unknown> => {
      const { file, arc } = order;
      const found = await (order.kind === 'pass'
        ? tasks.arcOperator({ ...order.input, model, arc })
        : tasks.arcLiveOperator({ ...order.input, model, arc }));
      onArc();
      if (found.unfit !== undefined) return found;
      await this.exchange.put(file, found.operator);
      this.arcs.set(file, { operator: found.operator });
      return { ...found, operator: { outline: found.operator.outline } };
    };
    return pMap(orders, linearised, { concurrency: arcsAhead });
  }

  private async apply({
    id,
    unknowns,
    degree,
    arcs: wanted,
    method,
    inputs,
    rows,
  }: ShareCall): Promise<unknown> {
    const arcs = await this.held(wanted);
    const kept = this.operators.get(id, () => ({
      operator: new NormalOperator(
        new Unknowns(unknowns.degree, unknowns.parameters),
        degree,
        this.model.field,
        this.pool,
      ),
    }));
    if (kept.arcs?.length !== arcs.length || arcs.some((arc, k) => arc !== kept.arcs![k])) {
      kept.arcs = undefined;
      await kept.operator.useArcs(arcs.map(({ operator }) => operator));
      kept.arcs = arcs;
    }
    if (rows !== undefined) for (const arc of arcs) arc.rows = CHANGING;
    // JSON has turned undefined into null.
    const call = kept.operator[method] as (...given: unknown[]) => Promise<unknown>;
    const value = await call.apply(
      kept.operator,
      inputs.map((input) => input ?? undefined),
    );
    if (rows === undefined) return value;
    const changed = arcs.map(({ operator: { misclosures, twinRows } }, k) => [
      wanted[k].file,
      { misclosures, twinRows },
    ]);
    await this.exchange.put(rows, Object.fromEntries(changed));
    for (const arc of arcs) arc.rows = rows;
    return value;
  }

  /** Reads what it lacks, or has in another state than the run knows of. */
  private async held(wanted: readonly ArcFiles[]): Promise<Held[]> {
    const { arcs, exchange } = this;
    const changes = new Map<string, ChangedRows>();
    for (const { file, rows } of wanted) {
      const own = arcs.get(file);
      if (own && own.rows === rows) continue;
      const operator =
        own && rows !== undefined ? own.operator : await exchange.get<ArcOperator>(file, SharedArrayBuffer);
      if (rows !== undefined) {
        if (!changes.has(rows)) changes.set(rows, await exchange.get<ChangedRows>(rows));
        operator.misclosures.set(changes.get(rows)![file].misclosures);
        operator.twinRows.set(changes.get(rows)![file].twinRows);
      }
      arcs.set(file, { operator, rows });
    }
    return wanted.map(({ file }) => arcs.get(file)!);
  }
}
