import type { Names, NamesIn, Reshaped, Row, WithFields } from '@rowpipe/core';
import { checkOptions, invalidOption, type Step, type Transformer } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { offersFields } from '../matching/field-swap.ts';
import { checkCreation } from '../matching/match-options.ts';
import { Matcher } from '../matching/matcher.ts';
import { isNested } from '../matching/nested-steps.ts';
import { relatedView } from '../matching/related-view.ts';
import { isTyped, TableFormats } from '../matching/table-formats.ts';
import { mayBeSameTable } from '../same-table/may-be-same-table.ts';
import { SameTableStep } from '../same-table/same-table-step.ts';
import { Reference } from './reference.ts';
import { checkFieldCount, RELATE_OPTIONS, type RelateOptions, referenceColumns } from './reference-columns.ts';

/**
 * Replaces a natural key by the id of the row that it names: a belongs-to relation.
 *
 * @example
 * relate(db, { from: 'category', table: 'categories', match: 'name', as: 'category_id', createIfMissing: true })
 */
export function relate<In = Row, const From extends Names = Names, const As extends Names = Names>(
  database: Database,
  options: RelateOptions & { readonly from: From; readonly as?: As } & WithFields<In, NamesIn<From>>,
): Transformer<In, Reshaped<In, NamesIn<As>, NamesIn<From>>>;
export function relate(database: Database, options: RelateOptions): Transformer {
  const store = storeOf(database, 'relate');
  checkOptions('relate', options, RELATE_OPTIONS);
  checkFieldCount('relate', options);
  const { createIfMissing, ifMissing } = options;
  if (createIfMissing && ifMissing) throw invalidOption('relate', 'createIfMissing cannot be combined with ifMissing');
  return {
    async open(context): Promise<Step> {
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
      if (sameTable) return new SameTableStep(reference, session, context);
      const step = reference.step(context.shape);
      return offered ? step : { ...step, shape: { ...step.shape, columns: context.shape.columns } };
    },
  };
}
