import { checkOptions, invalidOption, matchName, type Row, type Step, type Transformer } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { EMBED_OPTIONS, Embedding, type EmbedOptions } from '../matching/embedding.ts';
import { FieldSwap, requireFields, typesOf } from '../matching/field-swap.ts';
import { isEmpty, keyOf } from '../matching/keys.ts';
import { Matcher, Miss, nameless } from '../matching/matcher.ts';
import type { Nest } from '../matching/nested-steps.ts';
import { Outcome } from '../matching/outcome.ts';
import { relatedView } from '../matching/related-view.ts';
import { fieldsOf } from '../matching/schema.ts';
import {
  checkFieldCount,
  RELATE_OPTIONS,
  type RelateOptions,
  referenceColumns,
  withoutKept,
} from './reference-columns.ts';

/** The options of `relate`. With `columns` or `through`, `from` becomes a nested object. */
export interface UnrelateOptions extends RelateOptions, EmbedOptions {}

/**
 * `relate` backwards, with the same options: replaces the id in `as` by the natural key in `from`, or by the
 * related row as a nested object.
 *
 * @example
 * unrelate(db, { from: 'category', table: 'categories', match: 'name', as: 'category_id' });
 */
export function unrelate(database: Database, options: UnrelateOptions): Transformer {
  const store = storeOf(database, 'unrelate');
  checkOptions('unrelate', options, { ...RELATE_OPTIONS, ...EMBED_OPTIONS });
  checkFieldCount('unrelate', options);
  return {
    async open(context): Promise<Step> {
      const { shape } = context;
      const session = await store.session(context);
      const { table, from, match, id, ...columns } = await referenceColumns('unrelate', session, options, shape);
      const as = columns.as.map((name) => matchName(name, fieldsOf(shape) ?? []) ?? name);
      requireFields('unrelate', shape, as);
      const nested = options.columns !== undefined || options.through !== undefined;
      if (nested && from.length > 1) throw invalidOption('unrelate', 'a nested object needs a single field in from');
      const embed = { ...options, columns: options.columns ?? (nested || match) };
      const embedding =
        nested || from.length < match.length ? await Embedding.open(from[0], table, embed, [], context) : undefined;
      const search = { match: id, columns: embedding ? embedding.reads : match, cacheSize: options.cacheSize };
      const view = await relatedView('unrelate', session, table, { where: options.where });
      const matcher = await Matcher.open(session, view, search, context);
      const swap = new FieldSwap(withoutKept(as, options), from);

      return {
        rolledBack: () => matcher.forget(),
        ...embedding?.steps.hooks(() => matcher.forget()),
        shape: swap.shape(shape, embedding ? [] : typesOf(table, match)),
        sourceField: (field) => (from.includes(field) ? as[0] : undefined),
        salvage: (row) => swap.row(row, []),
        async transform({ rows, origins }) {
          const keys = rows.map((row) => keyOf(row, as));
          const asking = [...keys.keys()].filter((index) => !keys[index].some(isEmpty));
          const found = await matcher.match({ keys: asking.map((index) => keys[index]) });
          const parents = new Map<number, Miss | Nest>();
          for (const [at, index] of asking.entries()) {
            const parent = found[at];
            if (parent instanceof Miss) parents.set(index, parent);
            else if (!nested && keyOf(parent, match).every(isEmpty)) parents.set(index, nameless(table, match));
            else parents.set(index, { origin: origins[index], single: true, rows: [parent], problems: [] });
          }
          await embedding?.apply([...parents.values()].filter((one): one is Nest => !(one instanceof Miss)));

          const outcome = new Outcome();
          for (const [index, row] of rows.entries()) {
            const [origin, parent] = [origins[index], parents.get(index)];
            let related: Row | undefined;
            if (parent instanceof Miss) {
              if (outcome.drops(row, origin, parent, as[0], keys[index], options.ifMissing)) continue;
            } else if (parent?.problems.length) {
              outcome.rejects.push({ origin, row, problems: parent.problems });
              continue;
            } else {
              related = parent?.rows[0];
            }
            const none = keys[index].every((value) => value === undefined) ? undefined : null;
            const values = related && (embedding ? [related] : keyOf(related, match));
            outcome.pass(swap.row(row, values ?? from.map(() => none)), origin);
          }
          return outcome;
        },
      };
    },
  };
}
