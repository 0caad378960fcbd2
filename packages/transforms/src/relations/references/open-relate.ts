import type { Step, StepContext } from '@rowpipe/core';
import type { Store } from '@rowpipe/databases/contracts';
import { offersFields } from '../matching/field-swap.ts';
import { checkCreation } from '../matching/match-options.ts';
import { Matcher } from '../matching/matcher.ts';
import { isNested } from '../matching/nested-steps.ts';
import { relatedView } from '../matching/related-view.ts';
import { isTyped, TableFormats } from '../matching/table-formats.ts';
import { inJointOrder } from '../same-table/in-joint-order.ts';
import { mayBeSameTable } from '../same-table/may-be-same-table.ts';
import { SameTableStep } from '../same-table/same-table-step.ts';
import { Reference } from './reference.ts';
import { type RelateOptions, referenceColumns } from './reference-columns.ts';

/** Starts `relate` in one run. */
export async function openRelate(store: Store, options: RelateOptions, context: StepContext): Promise<Step> {
  const { createIfMissing } = options;
  const session = await store.session(context);
  const columns = await referenceColumns('relate', session, options, context.shape);
  const { table, from, match, id } = columns;
  checkCreation(table, createIfMissing);
  const view = await relatedView('relate', session, table, options);
  const offered = offersFields('relate', context, from);
  const sameTable =
    offered && !isNested(context) && (options.sameTable ?? (await mayBeSameTable(session, columns, context.shape)));
  // The saver changes the table between batches, so nothing found in it stays true.
  const cacheSize = options.cacheSize ?? (sameTable ? 0 : undefined);
  const typed = from.length === match.length ? match.filter((_, at) => isTyped(context.shape, from[at])) : [];
  const formats = await TableFormats.open(table, typed, context);
  const search = { match, columns: id, creates: Boolean(createIfMissing), cacheSize, formats };
  const reference = new Reference(columns, await Matcher.open(session, view, search, context), formats, options);
  if (sameTable) {
    const step = new SameTableStep(reference, session, context);
    return inJointOrder(step, step.relation, session, context);
  }
  const step = reference.step(context.shape);
  return offered ? step : { ...step, shape: { ...step.shape, columns: context.shape.columns } };
}
