import {
  type Awaitable,
  checkOptions,
  getField,
  listOf,
  matchName,
  problemsOf,
  type Row,
  type Shape,
  type Step,
  type Transformer,
} from '@rowpipe/core';
import { type Database, type Session, storeOf, type Table } from '@rowpipe/databases/contracts';
import { EMBED_OPTIONS, Embedding, type EmbedOptions } from '../matching/embedding.ts';
import { FieldSwap, requireFields } from '../matching/field-swap.ts';
import { isEmpty, keyOf } from '../matching/keys.ts';
import { Matcher, Miss, nameless } from '../matching/matcher.ts';
import type { Nest } from '../matching/nested-steps.ts';
import { Outcome, problemOf } from '../matching/outcome.ts';
import { ownerKeyReader, ownerOfRows } from '../matching/owner-key.ts';
import { relatedView } from '../matching/related-view.ts';
import { columnsOf, describeTable, fieldsOf } from '../matching/schema.ts';
import { ItemFields } from './item-fields.ts';
import { linkField, RELATE_MANY_OPTIONS, type RelateManyOptions } from './link-options.ts';
import { linkedColumn, pivotCandidates, pivotOf } from './pivot.ts';

/** The options of `relateMany`. With `columns` or `through`, the items are nested objects. */
export interface UnrelateManyOptions extends RelateManyOptions, EmbedOptions {}

/** Gives each row's ids; nothing for a row that does not say. */
type IdReader = (rows: readonly Row[]) => Awaitable<(readonly unknown[] | undefined)[]>;

async function pivotReader(
  session: Session,
  related: Table,
  options: RelateManyOptions,
  shape: Shape,
): Promise<IdReader> {
  const pivots = await pivotCandidates(session, related, options);
  const tables = pivots.flatMap(({ foreignKeys }) => {
    const names = foreignKeys.map((key) => key.table);
    return names.filter((_, index) => index !== names.indexOf(related.name));
  });
  const owner = await ownerOfRows(session, tables, options, shape);
  const pivot = await pivotOf('unrelateMany', session, owner, related, options);
  const keyIn = ownerKeyReader('unrelateMany', pivot.owner, shape);
  const { name, primaryKey } = pivot.table;
  const find = { columns: [pivot.relatedKey], orderBy: primaryKey.length > 0 ? primaryKey : [pivot.relatedKey] };
  return async (rows) => {
    const found = await session.find(name, pivot.owner.columns, rows.map(keyIn), find);
    return found.map((links) => links.map((link) => getField(link, pivot.relatedKey)));
  };
}

/**
 * `relateMany` backwards, with the same options: gives each row the natural keys of what it links to, as a
 * list, a delimited cell (with `separator`) or numbered fields, or gives it the related rows themselves.
 *
 * @example
 * unrelateMany(db, { from: 'tags', separator: '|', table: 'tags', match: 'name', pivot: 'product_tags' });
 */
export function unrelateMany(database: Database, options: UnrelateManyOptions): Transformer {
  const store = storeOf(database, 'unrelateMany');
  checkOptions('unrelateMany', options, { ...RELATE_MANY_OPTIONS, ...EMBED_OPTIONS });
  const field = linkField('unrelateMany', options);
  const fields = new ItemFields(options);
  return {
    async open(context): Promise<Step> {
      const { shape } = context;
      const session = await store.session(context);
      const table = await describeTable(session, options.table);
      const match = columnsOf(table, options.match);
      const id = await linkedColumn('unrelateMany', session, table, options);
      const as = matchName(field, fieldsOf(shape) ?? []) ?? field;
      const inRow = options.pivot === false || (session.capabilities.nestsRelations && options.pivot === undefined);
      if (inRow) requireFields('unrelateMany', shape, [as]);
      const idsIn: IdReader = inRow
        ? (rows) => rows.map((row) => (Object.hasOwn(row, as) ? listOf(row[as] ?? undefined) : undefined))
        : await pivotReader(session, table, options, shape);
      const nested = options.columns !== undefined || options.through !== undefined;
      const embed = { ...options, columns: options.columns ?? (nested || match) };
      const embedding =
        nested || match.length > 1 ? await Embedding.open(fields.label, table, embed, [], context) : undefined;
      const search = { match: [id], columns: embedding ? embedding.reads : match, cacheSize: options.cacheSize };
      const view = await relatedView('unrelateMany', session, table, { where: options.where });
      // An import leaves the links to other rows alone, so they are no part of this relation.
      const isPartial = options.where !== undefined && !inRow;
      const matcher = await Matcher.open(session, view, search, context);
      const gone = inRow ? [as] : [];
      const swap = fields.names && new FieldSwap(gone, fields.names);

      return {
        rolledBack: () => matcher.forget(),
        ...embedding?.steps.hooks(() => matcher.forget()),
        shape: swap?.shape(shape) ?? { ...shape, columns: undefined },
        salvage: (row) => row,
        async transform({ rows, origins }) {
          const lists = (await idsIn(rows)).map((ids) => ids?.filter((one) => !isEmpty(one)));
          const found = await matcher.match({ keys: lists.flatMap((ids = []) => ids.map((one) => [one])) });
          const skipped = new Set<number>();
          let next = 0;
          const nests = lists.map((ids = [], index): Nest => {
            const nest = { origin: origins[index], single: false, rows: [] as Row[], problems: [] as Nest['problems'] };
            for (const one of ids) {
              let related = found[next++];
              if (isPartial && related instanceof Miss && related.missing) continue;
              if (!nested && !(related instanceof Miss) && keyOf(related, match).every(isEmpty))
                related = nameless(table, match);
              if (!(related instanceof Miss)) nest.rows.push(related);
              else if (related.missing && options.ifMissing === 'skip') skipped.add(index);
              else if (!related.missing || options.ifMissing !== 'null')
                nest.problems.push(problemOf(related, as, [one]));
            }
            return nest;
          });
          await embedding?.apply(nests);

          const outcome = new Outcome();
          for (const [index, { origin, problems, rows: related }] of nests.entries()) {
            const row = rows[index];
            try {
              if (problems.length > 0) outcome.rejects.push({ origin, row, problems });
              else if (skipped.has(index)) outcome.skipped.push(origin);
              else if (!lists[index]) outcome.pass(row, origin);
              else {
                const { names, values } = fields.write(
                  embedding ? related : related.map((one) => getField(one, match[0])),
                );
                outcome.pass((swap ?? new FieldSwap(gone, names)).row(row, values), origin);
              }
            } catch (error) {
              const found = problemsOf(error);
              if (!found) throw error;
              outcome.rejects.push({ origin, row, problems: found });
            }
          }
          return outcome;
        },
      };
    },
  };
}
