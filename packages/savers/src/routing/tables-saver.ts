import {
  andThen,
  type Batch,
  type Change,
  changePosition,
  changesWanted,
  checkArgument,
  checkOptions,
  invalidOption,
  is,
  type Origin,
  type Problem,
  type Row,
  rowByRow,
  type SaveContext,
  type Saved,
  type Saver,
  SKIP,
  setField,
} from '@rowpipe/core';
import { type Database, type Session, storeOf } from '@rowpipe/databases/contracts';
import { type Entry, FedTable } from './fed-table.ts';
import { TABLE_FEED, type TableFeed } from './table-feed.ts';

/** One row's way through the tables. */
interface Passage<T> {
  readonly row: T;
  readonly origin: Origin;
  saved: Record<string, Row>;
  entries: Entry[];
  rejection?: { readonly table: number; readonly problems: readonly Problem[] };
}

/** Undoes a batch in which a row was rejected, so that it can be written again without it. */
const AGAIN = new Error('a row was rejected');

/**
 * Feeds several tables from each row, in order, with the later ones seeing the ids of the earlier. A row that
 * any table refuses is rejected, and leaves nothing in the others.
 *
 * @example
 * tablesSaver(db, [
 *   { table: 'customers', key: 'email', row: ({ email }) => ({ email }) },
 *   { table: 'orders', row: ({ total }, { customers }) => ({ total, customer_id: customers.id }) },
 * ])
 */
export function tablesSaver<T = Row>(database: Database, feeds: readonly TableFeed<T>[]): Saver<T> {
  const store = storeOf(database, 'tablesSaver');
  checkArgument('tablesSaver', 'the tables', feeds, is.list);
  if (feeds.length === 0) throw invalidOption('tablesSaver', 'it needs at least one table');
  for (const feed of feeds) checkOptions<TableFeed<never>>('tablesSaver', feed, TABLE_FEED);
  return {
    dryRun: 'supported',
    async open(context) {
      const session = await store.session(context);
      const tables: FedTable[] = [];
      for (const feed of feeds) tables.push(await FedTable.open(session, feed, context));
      const unprotected = !session.transactional && context.transaction === undefined;
      if (unprotected && !context.dryRun)
        context.notice('there is no transaction, so a failed run keeps the rows it has saved', undefined, {
          code: 'NO_TRANSACTION',
        });
      // The formats belong to the source's fields, and this saver sees only what each `row` function makes of them.
      const fields = Object.keys(context.fieldFormats ?? {});
      if (fields.length > 0)
        context.notice(`tablesSaver does not apply fieldFormats; convert ${fields.join(', ')} in a step`, undefined, {
          code: 'FORMATS_IGNORED',
          facts: { fields },
        });
      return {
        undo: session.transactional ? 'transaction' : 'never',
        transaction: unprotected ? 'none' : undefined,
        save: (batch) => saveBatch(session, feeds, tables, batch, context),
      };
    },
  };
}

async function saveBatch<T>(
  session: Session,
  feeds: readonly TableFeed<T>[],
  tables: readonly FedTable[],
  { rows, origins }: Batch<T>,
  context: SaveContext,
): Promise<Saved> {
  const all = rows.map((row, index): Passage<T> => ({ row, origin: origins[index], saved: {}, entries: [] }));
  for (;;) {
    const fatal = all.filter(({ rejection }) => rejection)[context.rejectsLeft()];
    const passages = fatal ? all.slice(0, all.indexOf(fatal) + 1) : all;
    const going = passages.filter(({ rejection }) => !rejection);
    for (const passage of going) Object.assign(passage, { saved: {}, entries: [] });
    try {
      await session.attempt(async () => {
        for (const [at, table] of tables.entries()) {
          await feedTable(feeds[at], table, at, going);
          const first = going.find(({ rejection }) => rejection);
          if (!first) continue;
          // An earlier table may have refused later rows only because of this one, which is now gone.
          for (const passage of all.slice(all.indexOf(first)))
            if ((passage.rejection?.table ?? at) < at) passage.rejection = undefined;
          throw AGAIN;
        }
      });
      return resultOf(passages, context);
    } catch (error) {
      if (error !== AGAIN) throw error;
    }
  }
}

async function feedTable<T>(
  feed: TableFeed<T>,
  table: FedTable,
  at: number,
  passages: readonly Passage<T>[],
): Promise<void> {
  const batch = { rows: passages, origins: passages.map(({ origin }) => origin) };
  const made = await rowByRow<Passage<T>, [Passage<T>, Entry]>(batch, (passage) =>
    andThen(feed.row(passage.row, passage.saved), (fields): [Passage<T>, Entry] | typeof SKIP =>
      fields ? [passage, { fields, values: {} }] : SKIP,
    ),
  );
  for (const { row, problems } of made.rejects ?? []) (row as Passage<T>).rejection = { table: at, problems };
  await table.write(made.rows.map(([, entry]) => entry));
  for (const [passage, entry] of made.rows) {
    if (entry.problems) passage.rejection = { table: at, problems: entry.problems };
    passage.entries.push(entry);
    setField(passage.saved, feed.as ?? feed.table, entry.stored);
  }
}

/** A row counts as inserted if any table inserted it, or else as updated if any updated it, and so on. */
function resultOf<T>(passages: readonly Passage<T>[], context: SaveContext): Saved {
  const counts = { inserted: 0, updated: 0, unchanged: 0 };
  const skipped: Origin[] = [];
  const changes: Change[] = [];
  for (const { origin, entries, rejection } of passages) {
    if (rejection) continue;
    const outcome = (['inserted', 'updated', 'unchanged'] as const).find((one) =>
      entries.some((entry) => entry.outcome === one),
    );
    if (outcome) counts[outcome]++;
    else skipped.push(origin);
    const action = outcome === 'inserted' ? 'insert' : 'update';
    if (!outcome || outcome === 'unchanged' || counts[outcome] > changesWanted(context, action)) continue;
    const after = entries.findLast((entry) => entry.outcome === outcome)?.values;
    changes.push({ action, ...changePosition(context, origin), after });
  }
  const rejects = passages.flatMap(({ origin, row, rejection }) =>
    rejection ? [{ origin, row, problems: rejection.problems }] : [],
  );
  return { ...counts, skipped, rejects, changes };
}
