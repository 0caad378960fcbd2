import type { Transformed } from '@rowpipe/core';
import {
  invalidOption,
  is,
  type Origin,
  type Problem,
  type Reject,
  type ReviewedReject,
  type Row,
  reviewRejects,
  type Settled,
  type Shape,
  type Step,
  type StepContext,
  type Transformer,
} from '@rowpipe/core';

export const isSteps = is.listOf(is.check('a transformer', (value) => typeof Object(value).open === 'function'));

/** The rows nested in one row's field. */
export interface Nest {
  readonly origin: Origin;
  /** One object, as opposed to a list. */
  readonly single: boolean;
  rows: readonly Row[];
  readonly problems: Problem[];
}

/** Whether a step is opened for nested rows, which it cannot hold back. */
export const isNested = (context: StepContext): boolean => context.nested === true;

/** A nested row's problem as one of the outer row, such as `tracks.2.name`. */
export function atPath(field: string, position: number | undefined, problem: Problem): Problem {
  return { ...problem, field: [field, position, problem.field].filter((part) => part !== undefined).join('.') };
}

/** Transformers at work on nested rows, those of a whole batch together. */
export class NestedSteps {
  /** The nested rows as the steps leave them. */
  shape: Shape;
  readonly #field: string;
  readonly #steps: Step[] = [];

  static async open(field: string, through: readonly Transformer[], context: StepContext): Promise<NestedSteps> {
    const nested = new NestedSteps(field, context.shape);
    try {
      for (const transformer of through) {
        const step = await transformer.open({ ...context, shape: nested.shape, nested: true });
        nested.#steps.push(step);
        if (step.flush) throw invalidOption(field, 'a step that holds rows back cannot be used in "through"');
        nested.shape = { ...nested.shape, columns: undefined, ...step.shape };
      }
    } catch (error) {
      await nested.close();
      throw error;
    }
    return nested;
  }

  private constructor(field: string, shape: Shape) {
    this.#field = field;
    this.shape = shape;
  }

  /**
   * Replaces each nest's rows by what the steps make of them, and adds the problems of those that they reject. The
   * rows of an outer row that is `rejected` already are only looked at.
   */
  async apply(nests: readonly Nest[], rejected = false): Promise<void> {
    if (this.#steps.length === 0) return;
    const places = new Map<Origin, { nest: Nest; position: number | undefined; kept: Row[] }>();
    let rows: readonly Row[] = nests.flatMap((nest) => nest.rows);
    for (const nest of nests) {
      const kept: Row[] = [];
      for (const at of nest.rows.keys())
        places.set({ ...nest.origin }, { nest, position: nest.single ? undefined : at, kept });
      nest.rows = kept;
    }
    const placeOf = (origin: Origin) => {
      const place = places.get(origin);
      if (!place) throw invalidOption(this.#field, 'a step in "through" must pass on the origins that it is given');
      return place;
    };
    let origins: readonly Origin[] = [...places.keys()];
    let rejects: ReviewedReject[] = [];
    if (rejected) rejects = origins.map((origin, at) => ({ origin, problems: [], known: rows[at] }));
    if (rejected) rows = [];
    for (const [index, step] of this.#steps.entries()) {
      const output: Transformed = rows.length > 0 ? await step.transform({ rows, origins }) : { rows, origins: [] };
      const trace = (reject: Reject): Reject => ({
        ...reject,
        problems: reject.problems.map((problem) => ({ ...problem, field: this.#trace(problem.field, index) })),
      });
      rejects = await reviewRejects(step, rejects, (output.rejects ?? []).map(trace), trace);
      ({ rows, origins } = output);
    }
    for (const { origin, problems } of rejects) {
      const { nest, position } = placeOf(origin);
      for (const problem of problems) nest.problems.push(atPath(this.#field, position, problem));
    }
    for (const [index, row] of rows.entries()) placeOf(origins[index]).kept.push(row);
  }

  #trace(field: string | undefined, before: number): string | undefined {
    return field && this.#steps.slice(0, before).reduceRight((name, step) => step.sourceField?.(name) ?? name, field);
  }

  /** A path under the field, with the name that its nested field had before the steps. */
  sourceField(path: string): string | undefined {
    if (!path.startsWith(`${this.#field}.`)) return undefined;
    const [, position = '', rest] = /^(\d+\.)?(.*)$/s.exec(path.slice(this.#field.length + 1)) as RegExpExecArray;
    return `${this.#field}.${position}${this.#trace(rest, this.#steps.length)}`;
  }

  /** What the outer step says for these, and passes on to them. */
  hooks(forget?: () => void): Pick<Step, 'remembers' | 'settle' | 'committed' | 'rolledBack' | 'close'> {
    const steps = this.#steps;
    const settle = async (settled: Settled): Promise<void> => {
      for (const step of steps.toReversed()) await step.settle?.(settled);
    };
    return {
      ...(steps.some((step) => step.remembers) && { remembers: true }),
      ...(steps.some((step) => step.settle) && { settle }),
      committed: () => {
        for (const step of steps) step.committed?.();
      },
      rolledBack: () => {
        forget?.();
        for (const step of steps) step.rolledBack?.();
      },
      close: () => this.close(),
    };
  }

  async close(): Promise<void> {
    for (const step of this.#steps.splice(0)) await step.close?.();
  }
}
