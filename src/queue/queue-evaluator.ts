import { randomUUID } from 'node:crypto';
import PQueue from 'p-queue';
import { InputError, isInputError } from '../base/input-error.js';
import { handledLater } from '../base/tasks.js';
import type { ArcEvaluator, ArcTask, EvaluatorTarget } from '../estimator/system/dense/arc-evaluator.js';
import type { ArcAsRows } from '../estimator/arc/rows/equations.js';
import type { Linearisation } from '../estimator/problem.js';
import type { Exchange, Span, SpanSums } from '../store/exchange.js';
import type { SpanBoard } from './span-board.js';

/** A span that is not full is sent after this long, if the workers have nothing else of this run. */
const GATHER_MS = 2000;
/** A worker that dies does not count; one that fails, or a damaged result, does. */
const TRIES = 4;

export interface SpanOptions {
  readonly spanArcs: number;
  /** The most that are under way at once. */
  readonly maxSpans: number;
}

/** Seconds are summed over the workers. */
export interface QueueCosts {
  spans: number;
  matrices: number;
  matrixBytes: number;
  computingSeconds: number;
  writingSeconds: number;
  /** The run's own, for reading, checking and adding. */
  addingSeconds: number;
}

interface Entry {
  readonly task: ArcTask;
  readonly note?: (outcome: ArcAsRows) => void;
  readonly resolve: (outcome: ArcAsRows | Promise<ArcAsRows>) => void;
}

interface Offer {
  readonly name: string;
  readonly computed: Promise<void>;
}

/** Gathers arcs into spans for the workers, and adds each span's sums once, in the order of the arcs. */
export class QueueEvaluator implements ArcEvaluator {
  readonly arcsAhead: number;
  readonly costs: QueueCosts = {
    spans: 0,
    matrices: 0,
    matrixBytes: 0,
    computingSeconds: 0,
    writingSeconds: 0,
    addingSeconds: 0,
  };
  private gathered: Entry[] = [];
  private model?: { value: Linearisation; written: Promise<void> };
  private timer?: NodeJS.Timeout;
  private underWay = 0;
  /** Spans are added one after another. */
  private readonly turns = new PQueue({ concurrency: 1 });

  constructor(
    private readonly target: EvaluatorTarget,
    private readonly exchange: Exchange,
    private readonly board: Pick<SpanBoard, 'offer'>,
    private readonly options: SpanOptions & { warn(message: string): void },
  ) {
    this.arcsAhead = options.spanArcs * options.maxSpans;
  }

  evaluate(model: Linearisation, task: ArcTask, note?: (outcome: ArcAsRows) => void): Promise<ArcAsRows> {
    const first = this.gathered[0]?.task;
    if (model !== this.model?.value || task.sign !== first?.sign || task.probes !== first.probes)
      this.flush();
    if (model !== this.model?.value) this.publish(model);
    return new Promise((resolve) => {
      this.gathered.push({ task, note, resolve });
      if (this.gathered.length >= this.options.spanArcs) this.flush();
      else this.timer ??= setInterval(() => this.underWay === 0 && this.flush(), GATHER_MS).unref();
    });
  }

  flush(): void {
    const entries = this.gathered.splice(0);
    clearInterval(this.timer);
    this.timer = undefined;
    if (entries.length === 0) return;
    this.underWay++;
    const { value: model, written } = this.model!;
    const { sign, probes } = entries[0].task;
    const span: Span = {
      modelId: model.id,
      sign,
      probes,
      arcs: entries.map(({ task: { arc, sigma } }) => ({ arc, sigma })),
    };
    // It is on offer while the earlier ones are added.
    const offer = handledLater(written.then(() => this.offer(span)));
    const added = this.turns.add(() => this.complete(span, entries, offer)).finally(() => this.underWay--);
    added.catch(() => entries.forEach(({ resolve }) => resolve(added as Promise<never>)));
  }

  private publish(model: Linearisation): void {
    const outdated = this.model?.value.id;
    if (outdated) void handledLater(this.turns.add(() => this.exchange.remove(outdated)));
    this.model = { value: model, written: handledLater(this.exchange.putModel(model)) };
  }

  /** A new name for each try, so that nothing of an earlier one can be taken for it. */
  private async offer(span: Span): Promise<Offer> {
    const name = `span-${randomUUID()}`;
    await this.exchange.putSpan(name, span);
    return { name, computed: handledLater(this.board.offer(name)) };
  }

  private async complete(span: Span, entries: readonly Entry[], first: Promise<Offer>): Promise<void> {
    for (let tries = 1; ; tries++) {
      const { name, computed } = await (tries === 1 ? first : this.offer(span));
      const failure = await computed
        .then(() => this.add(name, entries))
        .then(
          () => undefined,
          (error: Error) => error,
        );
      await this.exchange.remove(name);
      if (!failure) return;
      if (isInputError(failure)) throw failure;
      if (tries === TRIES) throw new Error(`a span of arcs failed ${TRIES} times: ${failure.message}`);
      this.options.warn(`a span of arcs is offered again: ${failure.message}`);
    }
  }

  /** Nothing is added unless all checksums hold. */
  private async add(name: string, entries: readonly Entry[]): Promise<void> {
    const result = await this.exchange.result(name);
    if ('badInput' in result) throw new InputError(result.badInput);
    const { equations } = this.target;
    await equations.settled(async () => {
      const started = performance.now();
      if (result.matrix) {
        const sums = this.target.scratch();
        await this.exchange.readMatrix(result.matrix, sums);
        await equations.addMatrix(sums);
      }
      entries.forEach(({ task, note, resolve }, i) => {
        const outcome = result.outcomes[i];
        if (task.sign === 1 && outcome.contribution) equations.addContribution(outcome.contribution);
        note?.(outcome);
        resolve(outcome);
      });
      this.count(result, (performance.now() - started) / 1000);
    });
  }

  private count({ matrix, computing, writing }: SpanSums, adding: number): void {
    const { costs } = this;
    costs.spans++;
    costs.matrices += matrix ? 1 : 0;
    costs.matrixBytes += matrix?.bytes ?? 0;
    costs.computingSeconds += computing;
    costs.writingSeconds += writing;
    costs.addingSeconds += adding;
  }
}
