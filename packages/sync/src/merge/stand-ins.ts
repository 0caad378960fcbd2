import { toText } from '@rowpipe/core';
import type { SqlColumn, SqlSession } from '@rowpipe/databases/sql';
import type { ChangedTable } from './compare-table.ts';
import { sentColumns } from './fetched-table.ts';

/** Gives a value for a unique column that no row has or will get. */
export type StandIn = () => unknown;

/** Shorter random text might meet a real value. */
const SHORTEST_TEXT = 8;

async function numbersAbove(session: SqlSession, table: ChangedTable, column: SqlColumn): Promise<StandIn> {
  const [{ most }] = await session.query(
    `select max(${session.dialect.quote(column.name)}) as most from ${table.local.sql}`,
  );
  const [{ name }] = sentColumns(table, [column.name]);
  let last = 0n;
  const see = (value: unknown): void => {
    const whole = BigInt(/^\d+/.exec(toText(value))?.[0] ?? 0);
    if (whole > last) last = whole;
  };
  see(most);
  for await (const rows of table.changed.batches()) for (const row of rows) see(row[name]);
  return () => ++last;
}

/** Nothing for a column whose type has too few values. */
export async function standIns(
  session: SqlSession,
  table: ChangedTable,
  column: SqlColumn,
): Promise<StandIn | undefined> {
  const { type, nullable } = column;
  if (nullable) return () => null;
  if (type.kind === 'uuid') return () => crypto.randomUUID();
  if (type.kind === 'integer' || type.kind === 'decimal' || type.kind === 'float')
    return numbersAbove(session, table, column);
  if (type.kind !== 'text' && type.kind !== 'binary') return undefined;
  const length = Math.min(type.length ?? 32, 32);
  const random = (): string => crypto.randomUUID().replaceAll('-', '').slice(-length);
  if (length >= SHORTEST_TEXT) return random;
  // Short codes are mostly letters, so a sign and a count are the least likely to be taken.
  let count = 0;
  return () => `~${(count++).toString(36)}`.padEnd(length, '~');
}
