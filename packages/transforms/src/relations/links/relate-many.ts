import type { Names, NamesIn, Reshaped, Row, WithFields } from '@rowpipe/core';
import { checkOptions, invalidOption, type Transformer } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { linkField, RELATE_MANY_OPTIONS, type RelateManyOptions } from './link-options.ts';

/**
 * Replaces a list of natural keys by a list of ids: a many-to-many relation. `sqlSaver` writes them to the
 * pivot table, and other savers store the list.
 *
 * @example
 * relateMany(db, { from: 'tags', separator: '|', table: 'tags', match: 'name', pivot: 'product_tags' })
 */
export function relateMany<In = Row, const From extends Names = Names, const As extends Names = Names>(
  database: Database,
  options: RelateManyOptions & { readonly from: From; readonly as?: As } & (
      | { readonly numbered: boolean | number }
      | WithFields<In, NamesIn<From>>
    ),
): Transformer<In, Reshaped<In, NamesIn<As>, NamesIn<From>>>;
export function relateMany(database: Database, options: RelateManyOptions): Transformer {
  const store = storeOf(database, 'relateMany');
  checkOptions('relateMany', options, RELATE_MANY_OPTIONS);
  const as = linkField('relateMany', options);
  const { createIfMissing, ifMissing } = options;
  if (createIfMissing && ifMissing)
    throw invalidOption('relateMany', 'createIfMissing cannot be combined with ifMissing');
  return {
    open: async (context) => (await import('./open-relate-many.ts')).openRelateMany(store, as, options, context),
  };
}
