import type { Problem, RunContext, Step, StepContext, Transformer } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import type { ImporterDefinition } from '@rowpipe/jobs/importer';
import { refusal } from './refusal.ts';
import { keyOfSession, StepProbe } from './step-probe.ts';

type AnyStep = Step<unknown, unknown>;
type AnyTransformer = Transformer<unknown, unknown>;

export interface Steps {
  readonly name: string;
  readonly definition: ImporterDefinition;
  readonly database: Database;
  readonly transformers: readonly AnyTransformer[];
  /** Where the steps that only this process has end, such as those of a pipeline that is the source. */
  readonly local: number;
  /** Where the steps on source rows end, and the validations begin. */
  readonly preparing: number;
}

const REMEMBERS = 'a step that remembers earlier rows, such as dedupe or the rules distinct and unique,';

/**
 * Divides an importer's steps. The import keeps those that prepare source rows or remember them, so that they see
 * the whole source in order; the workers get the rest, and whatever uses the target.
 */
export class StepDivision {
  /** Why no chunk may overtake another. */
  serial: string | undefined;
  readonly #steps: Steps;
  readonly #opened: AnyStep[] = [];
  #end: number | undefined;

  constructor(steps: Steps) {
    this.#steps = steps;
  }

  /** Known once the steps are open. */
  get forWorkers(): number {
    const { length } = this.#steps.transformers;
    return length - (this.#end ?? length);
  }

  /** The steps for the import's own run, in which those of the workers let every row pass. */
  get transformers(): AnyTransformer[] {
    return this.#steps.transformers.map((transformer, index) => ({
      open: async (context) => {
        if (this.#end === undefined && index < this.#steps.preparing) {
          const step = await this.#openPreparing(transformer, context);
          if (step) return this.#keep(step);
        }
        this.#end ??= await this.#divide(index, context);
        if (index < this.#end) return this.#keep(await transformer.open(context));
        return { shape: context.shape, transform: (batch) => batch, salvage: (row) => row as object };
      },
    }));
  }

  #keep(step: AnyStep): AnyStep {
    this.#opened.push(step);
    return step;
  }

  /** Names the source's column in a problem that a worker has found. */
  trace(problem: Problem): Problem {
    if (problem.field === undefined) return problem;
    const field = this.#opened.reduceRight((name, step) => step.sourceField?.(name) ?? name, problem.field);
    return { ...problem, field };
  }

  /** Gives nothing for a step that uses the target. */
  async #openPreparing(transformer: AnyTransformer, context: StepContext): Promise<AnyStep | undefined> {
    const { name, database } = this.#steps;
    const target = await keyOfSession(database, context);
    let usesTarget = false;
    const resource: RunContext['resource'] = (key, open) => {
      usesTarget ||= key === target;
      return usesTarget ? Promise.reject(new Error('this step is for the workers')) : context.resource(key, open);
    };
    let step: AnyStep;
    try {
      step = await transformer.open({ ...context, resource });
    } catch (error) {
      if (usesTarget) return undefined;
      throw error;
    }
    // A step that does not say whether it remembers, but listens for commits, is likely to.
    if (context.transaction !== 'chunk' || !(step.remembers ?? step.committed)) return step;
    await step.close?.();
    throw refusal(name, `${REMEMBERS} would not hear of an undone chunk`, "Leave out transaction: 'chunk'.");
  }

  /** Gives the index of the workers' first step, which is `from` or a later one. */
  async #divide(from: number, context: StepContext): Promise<number> {
    const { name, definition, transformers, local, preparing, database } = this.#steps;
    if (from < local) throw refusal(name, 'its source is a pipeline with a step that uses the target');
    const validated = preparing + definition.validations.length;
    const probe = new StepProbe(database, definition.model.table, context);
    let end = from;
    let usedTarget = false;
    try {
      let { shape } = context;
      for (let index = from; index < transformers.length; index++) {
        const { step, usesTarget, readsOwnTable } = await probe.traitsOf(transformers[index], shape);
        shape = { ...shape, columns: undefined, ...step.shape };
        usedTarget ||= usesTarget;
        if (step.flush) {
          throw refusal(
            name,
            'a relation to its own table, or another step that holds rows back, needs the whole source',
          );
        }
        if (index < preparing && !step.rolledBack) {
          throw refusal(name, 'a step that may have state comes after one that uses the target', 'Put it first.');
        }
        if (step.remembers && (usedTarget || index >= validated || context.transaction === 'chunk')) {
          const reason = `${REMEMBERS} would see only its own chunk if it uses or follows the database, or under transaction: 'chunk'`;
          throw refusal(name, reason, 'Use keyedBy or a unique index, or import it without a queue.');
        }
        if (step.remembers) end = index + 1;
        if (index < preparing) this.serial = 'its keys are not known before a step that uses the target';
        else if (readsOwnTable && index < validated) this.serial ??= 'a rule looks at the rows that are saved';
      }
      for (const step of stepsOfChildren(definition, database)) {
        if ((await probe.traitsOf(step, {})).step.remembers)
          throw refusal(name, `its children have ${REMEMBERS.slice(0, -1)}`);
      }
      return end;
    } finally {
      await probe.close();
    }
  }
}

function stepsOfChildren({ entries }: ImporterDefinition, database: Database): AnyTransformer[] {
  return entries.flatMap((entry) => {
    if (entry.kind !== 'children') return [];
    const { steps, validations } = entry.child;
    const own = [...steps.map(({ forward }) => forward), ...validations.map(({ step }) => step(database, undefined))];
    return [...own, ...stepsOfChildren(entry.child, database)];
  });
}
