import type { Names, NamesIn, Reshaped, Row, WithFields } from '@rowpipe/core';
import { checkOptions, invalidOption, type Transformer } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { checkFieldCount, RELATE_OPTIONS, type RelateOptions } from './reference-columns.ts';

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
    open: async (context) => (await import('./open-relate.ts')).openRelate(store, options, context),
  };
}
