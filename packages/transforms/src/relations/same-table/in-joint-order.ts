import type { Batch, Step, StepContext, Transformed } from '@rowpipe/core';
import type { Session } from '@rowpipe/databases/contracts';
import { JointOrder, type OwnRelation } from './joint-order.ts';

const RESOURCE_KEYS = new WeakMap<Session, object>();

/** The step, with a `JointOrder` before it if it turns out to be the first of several for the rows' own table. */
export async function inJointOrder(
  step: Step,
  relation: OwnRelation,
  session: Session,
  context: StepContext,
): Promise<Step> {
  if (!RESOURCE_KEYS.has(session)) RESOURCE_KEYS.set(session, {});
  const { all } = await context.resource(RESOURCE_KEYS.get(session), () => ({ all: [] as OwnRelation[], close() {} }));
  all.push(relation);

  let order: JointOrder | undefined;
  let isDecided = false;
  const pass = async (batch: Batch): Promise<Transformed> => (batch.rows.length > 0 ? step.transform(batch) : batch);
  const transform = async (batch: Batch): Promise<Transformed> => {
    // Only the saver, which opens last, tells `relateMany` whose rows these are.
    if (!isDecided) {
      const own = all.filter((one) => one.isActive() && one.related.table.name === relation.related.table.name);
      if (own.length > 1 && own[0] === relation) order = new JointOrder(own, session, context);
      isDecided = true;
    }
    return pass(order ? await order.admit(batch) : batch);
  };
  transform.cached = step.transform.cached;

  return {
    shape: step.shape,
    sourceField: step.sourceField,
    salvage: step.salvage,
    review: step.review?.bind(step),
    transform,
    async *flush() {
      for await (const batch of order?.flush() ?? []) yield pass(batch);
      yield* step.flush?.() ?? [];
    },
    holding: () => Boolean(order?.holding || step.holding?.()),
    async settle(settled) {
      await order?.settle(settled);
      await step.settle?.(settled);
    },
    rolledBack() {
      order?.forget();
      step.rolledBack?.();
    },
    async close() {
      await Promise.all([order?.close(), step.close?.()]);
    },
  };
}
