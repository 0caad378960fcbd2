import {
  type Batch,
  BatchSpool,
  invalidOption,
  passReview,
  type Step,
  type StepContext,
  sliceBatch,
  type Transformer,
  withMembers,
} from '@rowpipe/core';

type AnyStep = Step<unknown, unknown>;
type AnyTransformer = Transformer<unknown, unknown>;

export const REMEMBERS = 'a step that remembers earlier rows, such as dedupe or the rules distinct and unique,';

/** A step that is given the rows in `missed`, and has its answers ignored, before it gets its first new row. */
function catchingUp(step: AnyStep, missed: BatchSpool<unknown>): AnyStep {
  let behind = true;
  return withMembers(step, {
    async transform(batch) {
      if (behind) {
        for await (const earlier of missed.batches()) {
          await step.transform(earlier);
          step.committed?.();
        }
        behind = false;
      }
      return step.transform(batch);
    },
    close: () => missed.close().then(() => step.close?.()),
  });
}

/**
 * Steps that work ahead of the saver see every row again when a run resumes; those in lockstep with it do not.
 * The first of these is caught up on what it missed. What reached a later one depended on the database as it
 * was then, so such a step must have no state. `passedOver` is the number of source rows that are committed.
 */
export function resumableSteps(transformers: readonly AnyTransformer[], passedOver: number): AnyTransformer[] {
  let lockstep = false;
  let reordered = false;
  return transformers.flatMap((transformer): AnyTransformer[] => {
    let missed: BatchSpool<unknown> | undefined;
    const setAside = async (batch: Batch<unknown>): Promise<Batch<unknown>> => {
      const end = missed ? batch.origins.findLastIndex(({ record }) => record <= passedOver) + 1 : 0;
      if (end > 0) await missed?.add(sliceBatch(batch, 0, end));
      return batch;
    };
    const check = (step: AnyStep, context: StepContext, first: boolean): AnyStep => {
      // No commit comes while such a step holds rows, so it has nothing to miss.
      if (step.flush) return step;
      if (!step.rolledBack) {
        const message = 'a step that may have state, such as slice or download, comes after one that uses the database';
        const hint = 'Put it first; or, if it is yours and has none, give it an empty rolledBack.';
        throw invalidOption('resume', message, hint);
      }
      if (!step.remembers) return step;
      if (context.transaction === 'chunk') {
        throw invalidOption('resume', `${REMEMBERS} cannot be resumed under transaction: 'chunk'`, 'Leave that out.');
      }
      if (!first || reordered) {
        const hint = 'Put it before the steps that use the database or hold rows back.';
        throw invalidOption('resume', `${REMEMBERS} would not see the rows that are committed already`, hint);
      }
      // Catching up would repeat its work for rows that were dropped, such as creating their parents.
      if (step.settle) {
        const message = `${REMEMBERS} cannot be resumed together with one that may write, such as relate in the same children`;
        throw invalidOption('resume', message, 'Use a unique index in its place.');
      }
      missed = new BatchSpool();
      return catchingUp(step, missed);
    };
    const open = async (context: StepContext): Promise<AnyStep> => {
      const first = !lockstep;
      const step = await transformer.open({
        ...context,
        resource: (key, opener) => {
          lockstep = true;
          return context.resource(key, opener);
        },
      });
      lockstep ||= step.settle !== undefined;
      reordered ||= step.flush !== undefined;
      try {
        return lockstep ? check(step, context, first) : step;
      } catch (error) {
        await step.close?.();
        throw error;
      }
    };
    return [
      {
        open: ({ shape }) => ({
          shape,
          transform: setAside,
          salvage: (row) => row as object,
          review: passReview,
          rolledBack: () => {},
        }),
      },
      { open },
    ];
  });
}
