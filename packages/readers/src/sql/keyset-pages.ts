import { pack, RowpipeError } from '@rowpipe/core';
import type { Cell } from '@rowpipe/databases/coercion';
import { type Connection, ownColumn, type Page, type SqlDialect } from '@rowpipe/databases/sql';
import { orderClause, type Select, type SortColumn } from './select.ts';

const ANY_COLUMN = ownColumn('', { kind: 'text' }, 'text');

/** The driver's own value goes back as it came, so nothing is lost in between. */
const bound = (dialect: SqlDialect, { column }: SortColumn, value: unknown, parameters: unknown[]): string =>
  dialect.bind(parameters, value as Cell, column ?? ANY_COLUMN);

const equal = (dialect: SqlDialect, column: SortColumn, value: unknown, parameters: unknown[]): string =>
  value === null ? `${column.sql} is null` : `${column.sql} = ${bound(dialect, column, value, parameters)}`;

/** The condition for rows after the one with these values, in an order that puts nulls first. */
function after(
  dialect: SqlDialect,
  order: readonly SortColumn[],
  last: readonly unknown[],
  parameters: unknown[],
): string {
  const beyond = (at: number, orEqual = ''): string =>
    last[at] === null
      ? `${order[at].sql} is not null`
      : `${order[at].sql} ${order[at].descending ? '<' : '>'}${orEqual} ${bound(dialect, order[at], last[at], parameters)}`;
  // The first part repeats what follows, in a form that an index can serve.
  const range = last[0] === null ? '' : `${beyond(0, '=')} and `;
  const cases = order.map((_, at) =>
    [...order.slice(0, at).map((one, before) => equal(dialect, one, last[before], parameters)), beyond(at)].join(
      ' and ',
    ),
  );
  return `${range}(${cases.join(' or ')})`;
}

/** Reads a query a chunk at a time, each starting after the last row of the one before. */
export async function* keysetPages(
  connection: Connection,
  dialect: SqlDialect,
  select: Select & Required<Pick<Select, 'keyset'>>,
  pageRows: number,
): AsyncGenerator<Page> {
  const { order, sql } = select.keyset;
  const page = (parameters: unknown[], where: string, limit: number): Promise<Page> =>
    connection.query(
      `select * from (${sql}\n) q${where} order by ${orderClause(order, true)} limit ${limit}`,
      parameters,
    );
  for (let last: unknown[] | undefined, expected: unknown[] | undefined; ; ) {
    const parameters = [...select.parameters];
    const where = last ? ` where ${after(dialect, order, last, parameters)}` : '';
    // One row more shows what the next chunk must start with.
    const { columns, rows } = await page(parameters, where, pageRows + 1);
    const positions = order.map(({ name }) => columns.findIndex((column) => column.name === name));
    const keyOf = (row: unknown[]): unknown[] => positions.map((at) => row[at]);
    const first = rows.length > 0 ? pack(keyOf(rows[0])) : undefined;
    let faulty = rows.some((row) =>
      order.some(({ nullable }, at) => !nullable && (row[positions[at]] ?? null) === null),
    );
    if (last && expected && first !== pack(expected)) {
      // Either that row has gone since, or the database deems its key equal to the one before it.
      const values = [...select.parameters];
      const both = [last, expected].map((key) =>
        order.map((one, at) => equal(dialect, one, key[at], values)).join(' and '),
      );
      faulty ||= first === pack(last) || (await page(values, ` where ${both.join(' and ')}`, 1)).rows.length > 0;
    }
    if (faulty) {
      const names = order.map(({ name }) => name).join(', ');
      throw new RowpipeError('INVALID_OPTION', `sqlReader: the keyset ${names} is not unique, or has nulls`, {
        hint: 'Add a unique column to it, or leave it out to use a cursor.',
      });
    }
    const next = rows.length > pageRows ? rows.pop() : undefined;
    [last, expected] = next ? [keyOf(rows[rows.length - 1]), keyOf(next)] : [];
    yield { columns, rows };
    if (!next) return;
  }
}
