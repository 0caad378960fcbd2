import { type Problem, Resources, type RunContext, type Step, type StepContext, type Transformer } from '@rowpipe/core';
import { type Database, isDatabase, storeOf } from '@rowpipe/databases/contracts';
import type { ImporterDefinition } from '@rowpipe/jobs/importer';
import { hasTable } from '../../project/index.ts';
import { REMEMBERS } from '../../resume/index.ts';
import { refusal } from './refusal.ts';

type AnyStep = Step<unknown, unknown>;
type AnyTransformer = Transformer<unknown, unknown>;

export interface Steps {
  readonly name: string;
  readonly definition: ImporterDefinition;
  readonly database: Database;
  /** The importer's table, under its name in the database. */
  readonly table: string;
  readonly transformers: readonly AnyTransformer[];
  /** Where the steps that only this process has end, such as those of a pipeline that is the source. */
  readonly local: number;
  /** Where the steps on source rows end, and the validations begin. */
  readonly preparing: number;
}

/** A step that is open, before it is known whether the import or the workers will run it. */
interface Opened {
  readonly step: AnyStep;
  /** Lets its notices reach the report. Those of a worker's step come from the workers. */
  keep(): void;
}

/**
 * Divides an importer's steps by what they declare. The import keeps those that prepare source rows or remember them,
 * so that they see the whole source in order. The workers get the rest, and whatever uses the target.
 */
export class StepDivision {
  /** Why no chunk may overtake another. */
  serial: string | undefined;
  readonly #steps: Steps;
  /** The import's own steps. */
  readonly #kept: AnyStep[] = [];
  #divided = false;
  #usesTarget = false;

  constructor(steps: Steps) {
    this.#steps = steps;
  }

  /** Known once the steps are open. */
  get forWorkers(): number {
    return this.#steps.transformers.length - this.#kept.length;
  }

  /** The steps for the import's own run, in which those of the workers let every row pass. */
  get transformers(): AnyTransformer[] {
    return this.#steps.transformers.map((_, index) => ({
      open: async (context) => {
        if (!this.#divided) await this.#openFrom(index, context);
        return (
          this.#kept[index] ?? { shape: context.shape, transform: (batch) => batch, salvage: (row) => row as object }
        );
      },
    }));
  }

  /** Names the source's column in a problem that a worker has found. */
  trace(problem: Problem): Problem {
    if (problem.field === undefined) return problem;
    const field = this.#kept.reduceRight((name, step) => step.sourceField?.(name) ?? name, problem.field);
    return { ...problem, field };
  }

  /** Opens one step that prepares rows, or else all the remaining ones. It closes those that the workers get. */
  async #openFrom(from: number, context: StepContext): Promise<void> {
    const { name, transformers, local, preparing } = this.#steps;
    // The import must not hold a connection to the target while it reads, so a session lasts only for this call.
    const temporary = new Resources();
    const undecided: Opened[] = [];
    try {
      let { shape } = context;
      for (let index = from; index < transformers.length; index++) {
        const next = await this.#open(transformers[index], { ...context, shape }, temporary);
        const { step } = next;
        undecided.push(next);
        shape = { ...shape, columns: undefined, ...step.shape };
        const prepares = index < preparing && !this.#usesTarget;
        if (prepares) this.#checkPreparing(step, context);
        else if (from < local) throw refusal(name, 'its source is a pipeline with a step that uses the target');
        else this.#checkLater(step, index, context);
        for (const opened of prepares || step.remembers ? undecided.splice(0) : []) opened.keep();
        if (prepares) return;
      }
      this.#divided = true;
    } finally {
      await Promise.allSettled(undecided.map(async ({ step }) => step.close?.()));
      await temporary.close();
    }
  }

  async #open(transformer: AnyTransformer, context: StepContext, temporary: Resources): Promise<Opened> {
    const { sessionKey } = storeOf(this.#steps.database, 'queue');
    const resource: RunContext['resource'] = (key, open) => {
      this.#usesTarget ||= key === sessionKey;
      return this.#usesTarget && !isKept ? temporary.get(key, () => open(context)) : context.resource(key, open);
    };
    const held: Parameters<RunContext['notice']>[] = [];
    let isKept = false;
    const notice: RunContext['notice'] = (...given) => (isKept ? context.notice(...given) : void held.push(given));
    const step = await transformer.open({ ...context, resource, notice });
    this.#usesTarget ||= this.#readsOwnTable(step);
    const keep = (): void => {
      isKept = true;
      this.#kept.push(step);
      for (const given of held) context.notice(...given);
    };
    return { step, keep };
  }

  #readsOwnTable({ reads = [] }: AnyStep): boolean {
    const { database, definition, table } = this.#steps;
    const labelOf = (one: object): string | false => isDatabase(one) && storeOf(one, 'queue').label;
    return reads.some(
      (one) => labelOf(one.database) === labelOf(database) && hasTable([table, definition.model.table], one.table),
    );
  }

  #checkPreparing(step: AnyStep, { transaction }: StepContext): void {
    // A step that does not say whether it remembers, but listens for commits, is likely to.
    if (transaction !== 'chunk' || !(step.remembers ?? step.committed)) return;
    const reason = `${REMEMBERS} would not hear of an undone chunk`;
    throw refusal(this.#steps.name, reason, "Leave out transaction: 'chunk'.");
  }

  /** Checks a step that uses the target, follows one that does, or comes after those that prepare rows. */
  #checkLater(step: AnyStep, index: number, { transaction }: StepContext): void {
    const { name, definition, preparing } = this.#steps;
    const validated = preparing + definition.validations.length;
    if (step.flush) {
      throw refusal(name, 'a relation to its own table, or another step that holds rows back, needs the whole source');
    }
    if (index < preparing && !step.rolledBack) {
      throw refusal(name, 'a step that may have state comes after one that uses the target', 'Put it first.');
    }
    if (step.remembers && (this.#usesTarget || index >= validated || transaction === 'chunk')) {
      const reason = `${REMEMBERS} would see only its own chunk if it uses or follows the database, or under transaction: 'chunk'`;
      throw refusal(name, reason, 'Use keyedBy or a unique index, or import it without a queue.');
    }
    if (index < preparing) this.serial = 'its keys are not known before a step that uses the target';
    else if (index < validated && this.#readsOwnTable(step)) this.serial ??= 'a rule looks at the rows that are saved';
  }
}
