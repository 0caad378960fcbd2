import { type Row, setField } from '@rowpipe/core';
import { canonicalText } from '@rowpipe/databases/canonical';
import { type ForeignKey, RowError } from '@rowpipe/databases/contracts';
import { columnOf, type SqlSession } from '@rowpipe/databases/sql';
import type { ChangedTable } from './compare-table.ts';
import { asSent, sentColumns } from './fetched-table.ts';
import { type MergeContext, withSession } from './merge-context.ts';
import { standIns } from './stand-ins.ts';

type References = readonly { readonly from: string; readonly key: ForeignKey }[];

/** Gets stored rows out of a unique value's way, or throws a `RowError`. */
type Remedy = (holders: readonly Row[]) => Promise<unknown>;

/** For each column of the unique key that can take a stand-in, a remedy that writes one. */
async function replacements(
  session: SqlSession,
  table: ChangedTable,
  unique: readonly string[],
  references: References,
): Promise<Remedy[]> {
  const { local, key } = table;
  const remedies: Remedy[] = [];
  const columns = unique.map((name) => columnOf(local, name)).sort((a, b) => Number(b.nullable) - Number(a.nullable));
  for (const column of columns) {
    const { name, nullable, computed } = column;
    const refers = local.foreignKeys.some((one) => one.columns.includes(name));
    const isReferredTo = references.some((one) => one.key.references.includes(name));
    if (computed || key.includes(name) || isReferredTo || (refers && !nullable)) continue;
    const standIn = await standIns(session, table, column);
    if (!standIn) continue;
    const changeOf = (holder: Row): Row => {
      const row = Object.fromEntries(key.map((one) => [one, holder[one]]));
      setField(row, name, standIn());
      return row;
    };
    remedies.push((holders) => session.update(local.name, key, holders.map(changeOf)));
  }
  return remedies;
}

/** Deletes rows that nothing refers to. Those that the server still has are written again. */
function removal(session: SqlSession, { local, key, names, counts }: ChangedTable, references: References): Remedy {
  return async (holders) => {
    // The values of a column that only this side has would be lost.
    if (counts.updated > 0 && local.columns.some(({ name, computed }) => !computed && !names.includes(name))) return;
    let free = holders;
    for (const { from, key: foreign } of references) {
      const keys = free.map((row) => foreign.references.map((name) => row[columnOf(local, name).name]));
      const children = await session.find(from, foreign.columns, keys, { columns: foreign.columns });
      free = free.filter((_, at) => children[at].length === 0);
    }
    const keys = free.map((row) => key.map((name) => row[name]));
    await session.remove(local.name, key, keys);
  };
}

async function applyFirst(session: SqlSession, remedies: readonly Remedy[], holders: readonly Row[]): Promise<void> {
  for (const remedy of remedies) {
    try {
      return void (await session.attempt(() => remedy(holders)));
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
    }
  }
}

/**
 * Takes unique values away from stored rows when other rows are about to get them, and gives whether there were any.
 * If a value cannot be freed, the later write fails and names the clash.
 */
export function freeUniqueValues(context: MergeContext, table: ChangedTable): Promise<boolean> {
  const { local, key, names, changed } = table;
  const contested = local.uniqueKeys.filter(
    (unique) => unique.every((name) => names.includes(name)) && !key.every((name) => unique.includes(name)),
  );
  const keyText = canonicalText(sentColumns(table, key));
  return withSession(context, async (session) => {
    let met = false;
    for (const unique of contested) {
      const fields = sentColumns(table, unique);
      let remedies: Remedy[] | undefined;
      for await (const rows of changed.batches()) {
        context.signal.throwIfAborted();
        const values = rows.map((row) => fields.map(({ name }) => row[name]));
        const found = await session.find(local.name, unique, values);
        const holders = new Map<string, Row>();
        for (const [at, [stored]] of found.entries()) {
          const text = stored && keyText(asSent(table, stored));
          if (stored && text !== keyText(rows[at])) holders.set(text, stored);
        }
        if (holders.size === 0) continue;
        met = true;
        if (!remedies) {
          const references = await session.referencesTo(local.name);
          remedies = [...(await replacements(session, table, unique, references)), removal(session, table, references)];
        }
        await applyFirst(session, remedies, [...holders.values()]);
      }
    }
    return met;
  });
}
