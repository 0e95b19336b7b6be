import { randomUUID } from 'node:crypto';
import { filter, firstValueFrom, map } from 'rxjs';
import { InputError } from '../../base/input-error.js';
import type { LiveArc, Linearised } from '../../estimator/arc/operator/linearise.js';
import type { ArcOperator } from '../../estimator/arc/operator/operator.js';
import type { ArcOutcome, OrUnfit } from '../../estimator/arc/outcome.js';
import type { Linearisation } from '../../estimator/problem.js';
import type { ArcKeeper, Kept, LiveInput, PassInput } from '../../estimator/system/matrix-free/arc-keeper.js';
import type { FieldOperator, KeptOperator } from '../../estimator/system/matrix-free/normal-operator.js';
import { type CallFor, SharedOperator } from '../../estimator/system/matrix-free/shared-operator.js';
import type { Unknowns } from '../../estimator/unknowns.js';
import type { Exchange } from '../../store/exchange.js';
import { type SpanBoard, WorkerGone } from '../span-board.js';
import type { Answer, ArcOrder, Call, ShareCall } from './calls.js';
import { type Owner, Ownership } from './ownership.js';

/** So many arcs are linearised in one call, or those that have come within so many ms. */
const BATCH = { arcs: 12, ms: 20 } as const;
/** A worker that dies does not count; one that fails, or a damaged answer, does. */
const TRIES = 4;

/** Of the iterative solver's products with the normal matrix. The seconds are the run's, and the bytes go both ways. */
export interface ProductCosts {
  products: number;
  productBytes: number;
  productSeconds: number;
}

type Handle = KeptOperator & { readonly file: string; rows?: string };
type Found = OrUnfit<{ readonly operator: KeptOperator }>;
type Errand = { readonly orders: readonly ArcOrder[] } | { readonly operator: ShareCall };

/** Has workers make the arcs' operators and hold them. The run keeps only their outlines. */
export class QueueKeeper implements ArcKeeper {
  readonly costs: ProductCosts = { products: 0, productBytes: 0, productSeconds: 0 };
  private modelId?: string;
  private ownership = new Ownership();
  private readonly gathered: { order: ArcOrder; resolve(found: Promise<Found>): void }[] = [];
  private timer?: NodeJS.Timeout;
  /** The calls of each worker. */
  private readonly underWay = new Map<string, number>();
  /** In a row. */
  private failures = 0;

  constructor(
    private readonly exchange: Exchange,
    private readonly board: Pick<SpanBoard, 'offerTo' | 'workers$'>,
    readonly arcsAhead: number,
    private readonly warn: (message: string) => void,
  ) {}

  async prepared(model: Linearisation): Promise<Linearisation> {
    if (this.modelId !== undefined) await this.exchange.remove(this.modelId);
    [this.modelId, this.ownership] = [model.id, new Ownership()];
    await this.exchange.putModel(model);
    return model;
  }

  forPass({ model: _model, arc, ...input }: PassInput): Promise<ArcOutcome<Kept<Linearised>>> {
    return this.order({ kind: 'pass', file: this.newName(), arc, input }) as Promise<never>;
  }

  forLive({ model: _model, arc, ...input }: LiveInput): Promise<OrUnfit<Kept<LiveArc>>> {
    return this.order({ kind: 'live', file: this.newName(), arc, input }) as Promise<never>;
  }

  fetched({ file }: Handle): Promise<ArcOperator> {
    return this.exchange.get(file, SharedArrayBuffer);
  }

  operatorOf(unknowns: Unknowns, degree: number): FieldOperator {
    return new SharedOperator(unknowns, degree, (arcs, ...rest) => this.askOwners(arcs as Handle[], ...rest));
  }

  private newName(): string {
    return `${this.modelId}.${randomUUID()}`;
  }

  private workers(): Promise<readonly Owner[]> {
    const able$ = this.board.workers$.pipe(
      map((workers) => workers.filter(({ holdsShares }) => holdsShares)),
    );
    return firstValueFrom(able$.pipe(filter((workers) => workers.length > 0)));
  }

  private order(order: ArcOrder): Promise<Found> {
    return new Promise((resolve) => {
      if (this.gathered.push({ order, resolve }) >= BATCH.arcs) this.sendOrders();
      else this.timer ??= setTimeout(() => this.sendOrders(), BATCH.ms);
    });
  }

  private sendOrders(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const entries = this.gathered.splice(0);
    const all = this.linearised(entries.map(({ order }) => order));
    entries.forEach(({ resolve }, k) => resolve(all.then((found) => found[k])));
  }

  private async linearised(orders: readonly ArcOrder[]): Promise<Found[]> {
    const loadOf = ({ name, threads }: Owner): number => (this.underWay.get(name) ?? 0) / threads;
    for (;;) {
      const { name } = (await this.workers()).reduce((a, b) => (loadOf(b) < loadOf(a) ? b : a));
      const answer = await this.ask(name, { orders });
      if (!answer) continue;
      return (answer.value as Found[]).map((found, k) => {
        if (found.unfit !== undefined) return found;
        this.ownership.give(orders[k].file, name);
        return { ...found, operator: { ...found.operator, file: orders[k].file } };
      });
    }
  }

  private async askOwners(
    arcs: readonly Handle[],
    callFor: CallFor,
    changesRows: boolean,
  ): Promise<{ places: number[]; value: unknown }[]> {
    const answers: { places: number[]; value: unknown }[] = [];
    const [started, isProduct] = [performance.now(), callFor([]).method === 'gradient'];
    for (let open = [...arcs.keys()]; open.length > 0;) {
      const owners = this.ownership.ownersOf(
        open.map((place) => arcs[place].file),
        await this.workers(),
      );
      const shares = [...new Set(owners)].map(async (worker) => {
        const places = open.filter((_, k) => owners[k] === worker);
        const rows = changesRows ? this.newName() : undefined;
        const files = places.map((place) => ({ file: arcs[place].file, rows: arcs[place].rows }));
        const answer = await this.ask(worker, { operator: { ...callFor(places), arcs: files, rows } });
        if (!answer) return places;
        if (changesRows) for (const place of places) arcs[place].rows = rows;
        if (isProduct) this.costs.productBytes += answer.bytes;
        answers.push({ places, value: answer.value });
        return [];
      });
      open = (await Promise.all(shares)).flat().sort((a, b) => a - b);
    }
    if (isProduct) {
      this.costs.products++;
      this.costs.productSeconds += (performance.now() - started) / 1000;
    }
    return answers.sort((a, b) => a.places[0] - b.places[0]);
  }

  /** Undefined if the call must be made again. */
  private async ask(worker: string, errand: Errand): Promise<{ value?: unknown; bytes: number } | undefined> {
    const { exchange, underWay } = this;
    const name = `call-${randomUUID()}`;
    const call: Call = { modelId: this.modelId!, released: this.ownership.takeReleased(worker), ...errand };
    underWay.set(worker, (underWay.get(worker) ?? 0) + 1);
    let answer: Answer;
    let bytes: number;
    try {
      await exchange.putSpan(name, call);
      await this.board.offerTo(worker, name);
      answer = await exchange.result<Answer>(name);
      this.failures = 0;
    } catch (error) {
      if (error instanceof WorkerGone) return undefined;
      const { message } = error as Error;
      if (++this.failures >= TRIES)
        throw new Error(`the workers failed ${TRIES} times in a row: ${message}`, { cause: error });
      this.warn(`a worker is asked again: ${message}`);
      return undefined;
    } finally {
      underWay.set(worker, underWay.get(worker)! - 1);
      bytes = await exchange.removeCall(name);
    }
    if ('badInput' in answer) throw new InputError(answer.badInput);
    return { value: answer.value, bytes };
  }
}
