import { checkOptions, is, type Problem, type Step, type Transformer } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { EMBED_OPTIONS, Embedding, type EmbedOptions } from '../matching/embedding.ts';
import { FieldSwap } from '../matching/field-swap.ts';
import type { Nest } from '../matching/nested-steps.ts';
import { Outcome } from '../matching/outcome.ts';
import { ownerKeyOf, ownerKeyReader, ownerOfRows } from '../matching/owner-key.ts';
import { columnsOf, describeTable, identityOf, sameNames } from '../matching/schema.ts';
import { CHILDREN_OPTIONS, type ChildrenOptions } from './children-options.ts';

/** The options of `children`, with the columns and order of what is nested. */
export interface EmbedChildrenOptions extends ChildrenOptions, EmbedOptions {
  /** The columns by which a row's children are sorted; their primary key by default. */
  readonly orderBy?: string | readonly string[];
}

const severalChildren = (field: string, table: string, count: number): Problem => ({
  code: 'UNRESOLVED_RELATION',
  field,
  reason: `${count} rows of ${table} point at the row, where one is allowed`,
  reasonCode: 'SEVERAL_MATCHES',
  facts: { table, count },
});

/**
 * `children` backwards, with the same options: nests in `from` the rows of another table that point at each
 * row. They come as a list, or as an object or null where the foreign key is unique or `one` is set.
 *
 * @example
 * from(sqlReader(db, 'orders')).through(embedChildren(db, { from: 'lines', table: 'order_lines' }));
 */
export function embedChildren(database: Database, options: EmbedChildrenOptions): Transformer {
  const store = storeOf(database, 'embedChildren');
  checkOptions('embedChildren', options, { ...CHILDREN_OPTIONS, ...EMBED_OPTIONS, orderBy: is.names });
  const { from } = options;
  const swap = new FieldSwap([], [from]);
  return {
    async open(context): Promise<Step> {
      const { shape } = context;
      const session = await store.session(context);
      const table = await describeTable(session, options.table);
      const given = columnsOf(table, options.foreignKey);
      const parents = table.foreignKeys.filter((key) => given.length === 0 || sameNames(key.columns, given));
      const parent = await ownerOfRows(
        session,
        parents.map((key) => key.table),
        options,
        shape,
      );
      const owner = ownerKeyOf('embedChildren', table, parent, options);
      const keyIn = ownerKeyReader('embedChildren', owner, shape);
      const single = options.one ?? table.uniqueKeys.some((key) => sameNames(key, owner.columns));
      const orderBy = options.orderBy ? columnsOf(table, options.orderBy) : identityOf(table);
      const embedding = await Embedding.open(from, table, options, owner.columns, context);
      return {
        ...embedding.steps.hooks(),
        shape: swap.shape(shape),
        salvage: (row) => row,
        async transform({ rows, origins }) {
          const found = await session.find(table.name, owner.columns, rows.map(keyIn), {
            columns: embedding.reads,
            orderBy,
          });
          const nests = found.map((nested, index): Nest => {
            const problems = single && nested.length > 1 ? [severalChildren(from, table.name, nested.length)] : [];
            return { origin: origins[index], single, rows: nested, problems };
          });
          await embedding.apply(nests);
          const outcome = new Outcome();
          for (const [index, { origin, problems, rows: nested }] of nests.entries()) {
            if (problems.length > 0) outcome.rejects.push({ origin, row: rows[index], problems });
            else outcome.pass(swap.row(rows[index], [single ? (nested[0] ?? null) : nested]), origin);
          }
          return outcome;
        },
      };
    },
  };
}
