import { pack, RowpipeError } from '@rowpipe/core';
import { type Connection, type Dialect, ownColumn, type Page } from '@rowpipe/stores/sql';
import type { Cell } from '@rowpipe/stores/values';
import { orderClause, type Select, type SortColumn } from './select.ts';

const ANY_COLUMN = ownColumn('', { kind: 'text' }, 'text');

/** The condition for rows after the one with these values, in an order that puts nulls first. */
function after(
  dialect: Dialect,
  order: readonly SortColumn[],
  last: readonly unknown[],
  parameters: unknown[],
): string {
  // The driver's own value goes back as it came, so nothing is lost in between.
  const bound = (at: number): string => dialect.bind(parameters, last[at] as Cell, order[at].column ?? ANY_COLUMN);
  const equal = (at: number): string =>
    last[at] === null ? `${order[at].sql} is null` : `${order[at].sql} = ${bound(at)}`;
  const beyond = (at: number, orEqual = ''): string =>
    last[at] === null
      ? `${order[at].sql} is not null`
      : `${order[at].sql} ${order[at].descending ? '<' : '>'}${orEqual} ${bound(at)}`;
  // The first part repeats what follows, in a form that an index can serve.
  const range = last[0] === null ? '' : `${beyond(0, '=')} and `;
  const cases = order.map((_, at) =>
    [...order.slice(0, at).map((_, before) => equal(before)), beyond(at)].join(' and '),
  );
  return `${range}(${cases.join(' or ')})`;
}

/** Reads a query a chunk at a time, each starting after the last row of the one before. */
export async function* keysetPages(
  connection: Connection,
  dialect: Dialect,
  select: Select & Required<Pick<Select, 'keyset'>>,
  pageRows: number,
): AsyncGenerator<Page> {
  const { order, sql } = select.keyset;
  for (let last: unknown[] | undefined; ; ) {
    const parameters = [...select.parameters];
    const where = last ? ` where ${after(dialect, order, last, parameters)}` : '';
    // One row more shows whether the chunk ends between two equal keys, where the second would be lost.
    const text = `select * from (${sql}\n) q${where} order by ${orderClause(order, true)} limit ${pageRows + 1}`;
    const { columns, rows } = await connection.query(text, parameters);
    const positions = order.map(({ name }) => columns.findIndex((column) => column.name === name));
    const keyOf = (row: unknown[]): unknown[] => positions.map((at) => row[at]);
    const next = rows.length > pageRows ? rows.pop() : undefined;
    const nulls = rows.some((row) =>
      order.some(({ nullable }, at) => !nullable && (row[positions[at]] ?? null) === null),
    );
    last = next && keyOf(rows[rows.length - 1]);
    if (nulls || (next && pack(keyOf(next)) === pack(last))) {
      const names = order.map(({ name }) => name).join(', ');
      throw new RowpipeError('INVALID_OPTION', `sqlReader: the keyset ${names} is not unique, or has nulls`, {
        hint: 'Add a unique column to it, or leave it out to use a cursor.',
      });
    }
    yield { columns, rows };
    if (!next) return;
  }
}
