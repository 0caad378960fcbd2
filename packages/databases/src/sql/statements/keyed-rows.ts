import { type Row, toText } from '@rowpipe/core';
import type { Cell } from '../../coercion/index.ts';
import { RowError } from '../../contracts/index.ts';
import { isIndexed } from '../columns.ts';
import { rowDecoder } from '../decode-rows.ts';
import type { Join } from '../dialect.ts';
import { mayLeaveRows, type SqlColumn, type SqlTable } from '../table.ts';
import { FOREIGN_CASCADE, foreignCascade } from '../view/foreign-cascade.ts';
import { andInView } from '../view/view-cells.ts';
import { isAmong } from './conditions.ts';
import { noteRowsLeft } from './row-counts.ts';
import type { StatementContext } from './statement-context.ts';

type Cells = readonly Cell[];

/** The most rows of this width that one staging table takes, with room for its own columns. */
export function stagingLimit({ dialect }: StatementContext, width: number): number {
  return Math.max(1, Math.floor(dialect.maxStagedValues / (width + 2)));
}

/** Stages rows whose first columns are the key, a part at a time, and joins each part to the table. */
export async function* joins(
  session: StatementContext,
  table: SqlTable,
  columns: readonly SqlColumn[],
  keys: number,
  rows: readonly Cells[],
): AsyncGenerator<{ join: Join; parameters: readonly unknown[]; offset: number }> {
  const { dialect, connection } = session;
  const key = columns.slice(0, keys);
  const inView = andInView(table, 't');
  const equal = key
    .map((column, at) => isAmong(dialect, column, `t.${dialect.quote(column.name)}`, [() => `s.c${at}`]))
    .join(' and ');
  const indexed = isIndexed(table, key);
  const readable = table.columns.filter(({ unreadable }) => !unreadable);
  const size = stagingLimit(session, columns.length);
  for (let offset = 0; offset < rows.length; offset += size) {
    const { sql, parameters } = await connection.stage(columns, rows.slice(offset, offset + size), keys);
    yield {
      join: { stage: sql, table: table.sql, key, on: equal + inView, inView, readable, indexed },
      parameters,
      offset,
    };
  }
}

/** For each key, the stored rows that have it. */
export async function selectByKey(
  session: StatementContext,
  table: SqlTable,
  key: readonly SqlColumn[],
  keys: readonly Cells[],
  columns: readonly SqlColumn[],
  orderBy: readonly SqlColumn[] = [],
): Promise<Row[][]> {
  const { dialect, connection } = session;
  const stored = ({ name }: SqlColumn): string => `t.${dialect.quote(name)}`;
  const order = orderBy.length > 0 ? ` order by ${orderBy.map(stored).join(', ')}` : '';
  const decode = rowDecoder(dialect, columns, 1);
  const found = keys.map((): Row[] => []);
  for await (const { join, parameters, offset } of joins(session, table, key, key.length, keys)) {
    const list = ['s.n', ...columns.map((column) => dialect.selected?.(column, stored(column)) ?? stored(column))].join(
      ', ',
    );
    const { rows } = await connection.query(`select ${list} from ${dialect.join(join)}${order}`, parameters);
    for (const [at, row] of decode(rows).entries()) found[offset + Number(rows[at][0])].push(row);
  }
  return found;
}

export async function removeByKey(
  session: StatementContext,
  table: SqlTable,
  key: readonly SqlColumn[],
  keys: readonly Cells[],
): Promise<number> {
  await session.begin();
  const reaches = await foreignCascade(session, table);
  let removed = 0;
  for await (const { join, parameters } of joins(session, table, key, key.length, keys)) {
    if (reaches) {
      const sql = `select 1 from ${session.dialect.join(join)} where ${reaches('t')} limit 1`;
      if ((await session.connection.query(sql, parameters)).rows.length > 0) throw new RowError([FOREIGN_CASCADE]);
    }
    removed += (await session.connection.query(session.dialect.remove(join), parameters)).affected;
  }
  if (mayLeaveRows(table))
    noteRowsLeft(session, table, (await selectByKey(session, table, key, keys, [])).flat().length);
  return removed;
}

/** For each key, the index of the first one that the database deems equal to it. At most `stagingLimit` keys. */
export async function firstOfEqualKeys(
  session: StatementContext,
  key: readonly SqlColumn[],
  keys: readonly Cells[],
): Promise<number[]> {
  if (keys.length === 1 || key.every(({ exactMatch }) => exactMatch)) {
    const seen = new Map<string, number>();
    return keys.map((cells, at) => {
      const text = key.length === 1 ? toText(cells[0]) : JSON.stringify(cells.map(toText));
      const first = seen.get(text);
      if (first === undefined) seen.set(text, at);
      return first ?? at;
    });
  }
  const { sql, parameters } = await session.connection.stage(key, keys, key.length);
  const partition = key.map((_, at) => `s.c${at}`).join(', ');
  const firsts = `select s.n, min(s.n) over (partition by ${partition}) as f from ${sql} s`;
  const query = session.dialect.equalKeys?.(sql, partition) ?? `select f, n from (${firsts}) x where f < n`;
  const { rows } = await session.connection.query(query, parameters);
  const first = [...keys.keys()];
  for (const [found, equal] of rows) for (const at of String(equal).split(',')) first[Number(at)] = Number(found);
  return first;
}
