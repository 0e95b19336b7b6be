import { randomUUID } from 'node:crypto';
import type { FieldOperator, KeptOperator, Product } from './normal-operator.js';
import type { Observed, TwinNoise } from './tasks.js';
import type { Unknowns } from '../../unknowns.js';
import { addScaled } from '../../../linalg/matrix.js';
import type { Coefficients } from '../../../physics/field.js';

type Method = Exclude<keyof FieldOperator, 'useArcs' | 'times'>;

/** A method of a `NormalOperator` that is elsewhere. Plain data. */
export interface OperatorCall {
  /** Lets its owner keep the points sorted. */
  readonly id: string;
  readonly unknowns: Pick<Unknowns, 'degree' | 'parameters'>;
  readonly degree: number;
  readonly method: Method;
  readonly inputs: readonly unknown[];
}

/** The call for the arcs at these places of a list. */
export type CallFor = (places: readonly number[]) => OperatorCall;

/** Gives each owner of some of the arcs its call. Each arc is in one answer. */
export type AskOwners = (
  arcs: readonly KeptOperator[],
  callFor: CallFor,
  changesRows: boolean,
) => Promise<{ places: readonly number[]; value: unknown }[]>;

/** The products of arcs that workers hold. Only coefficients go there and back. */
export class SharedOperator implements FieldOperator {
  private readonly id = randomUUID();
  private arcs: readonly KeptOperator[] = [];

  constructor(
    private readonly unknowns: Unknowns,
    private readonly degree: number,
    private readonly askOwners: AskOwners,
  ) {}

  async useArcs(arcs: readonly KeptOperator[]): Promise<void> {
    this.arcs = arcs;
  }

  async times(x: Float64Array): Promise<Float64Array> {
    return (await this.gradient(x)).product;
  }

  async gradient(x: Float64Array, observed?: Observed): Promise<Product> {
    const product = new Float64Array(x.length);
    let squares = 0;
    for (const { value } of await this.ask('gradient', () => [x, observed!])) {
      addScaled(product, 1, value.product);
      squares += value.squares;
    }
    return { product, squares };
  }

  async residuals(x: Float64Array, missing: readonly (readonly number[])[]): Promise<Float64Array[]> {
    const series: Float64Array[] = [];
    for (const { places, value } of await this.ask('residuals', (own) => [
      x,
      own.map((place) => missing[place]),
    ]))
      places.forEach((place, k) => (series[place] = value[k]));
    return series;
  }

  async simulateSignal(field: Coefficients, twin: number): Promise<number> {
    const answers = await this.ask('simulateSignal', () => [field, twin], true);
    return answers.reduce((sum, { value }) => sum + value, 0);
  }

  async observeExactly(x: Float64Array, whose: number | 'real'): Promise<void> {
    await this.ask('observeExactly', () => [x, whose], true);
  }

  async simulateNoise(noises: readonly TwinNoise[], twins: number): Promise<void> {
    await this.ask('simulateNoise', (own) => [own.map((place) => noises[place]), twins], true);
  }

  private ask<Name extends Method>(
    method: Name,
    inputsFor: (places: readonly number[]) => Parameters<FieldOperator[Name]>,
    changesRows: boolean = false,
  ): Promise<{ places: readonly number[]; value: Awaited<ReturnType<FieldOperator[Name]>> }[]> {
    const { id, degree } = this;
    const unknowns = { degree: this.unknowns.degree, parameters: this.unknowns.parameters };
    const callFor: CallFor = (places) => ({ id, unknowns, degree, method, inputs: inputsFor(places) });
    return this.askOwners(this.arcs, callFor, changesRows) as Promise<never>;
  }
}
