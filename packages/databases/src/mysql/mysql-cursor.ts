import { type Column, RowpipeError } from '@rowpipe/core';
import type { Connection as Client, FieldPacket, QueryOptions } from 'mysql2';
import type { Page } from '../sql/index.ts';
import { typeOfField } from './mysql-types.ts';

export const FLOAT = 4;
const [DOUBLE, VECTOR, JSON_TYPE, DECIMAL, BLOB, TEXT, GEOMETRY] = [5, 242, 245, 246, 252, 253, 255];
const AS_TEXT = { columnType: TEXT, characterSet: 45, encoding: 'utf8', extendedFormat: undefined };
const AS_BYTES = { columnType: BLOB, characterSet: 63 };

/**
 * Call it on the `fields` event. It hides the names from the driver, which refuses some, such as `__proto__`. It also
 * hides the types that some version or setting of the driver would parse with a loss, so they arrive as they were sent.
 */
export function takeColumns(fields: readonly FieldPacket[], binary = false): Column[] {
  return fields.map((field) => {
    const { name, columnType } = field;
    const type = typeOfField(field);
    field.name = '';
    const isNumberText = columnType === DECIMAL || (!binary && (columnType === FLOAT || columnType === DOUBLE));
    if (columnType === GEOMETRY || columnType === VECTOR) Object.assign(field, AS_BYTES);
    else if (isNumberText || columnType === JSON_TYPE || type?.kind === 'json') Object.assign(field, AS_TEXT);
    return { name, type };
  });
}

/** The columns of a statement's result. The server checks the statement and its privileges, and runs nothing. */
export function prepareOnly(client: Client, sql: string): Promise<FieldPacket[]> {
  return new Promise((resolve, reject) => {
    client.prepare(sql, (error, statement) => {
      if (error) return reject(error);
      // Some versions of the driver keep it in their cache, and others leave the closing to the caller.
      if (!client.unprepare(sql)) statement.close();
      resolve(Object(statement).columns ?? []);
    });
  });
}

/**
 * Streams a result, pausing the socket while a page waits. The protocol cannot stop a result half-way, so a
 * reader that leaves early either has the connection `discard`ed, or waits for the rest to pass.
 */
export async function* streamPages(
  client: Client,
  options: QueryOptions,
  pageRows: number,
  discard: (() => void) | undefined,
  binary: boolean,
): AsyncGenerator<Page> {
  const full: Page[] = [];
  let described = false;
  let rows: unknown[][] = [];
  let columns: Column[] = [];
  let end: { error?: unknown } | undefined;
  let wanted = true;
  let several = false;
  let wake = (): void => {};
  const finish = (error?: unknown): void => {
    end ??= error ? { error } : {};
    wake();
  };
  const change = (): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      client.resume();
    });

  const endRows = (): void => {
    full.push({ columns, rows });
    rows = [];
    client.pause();
    wake();
  };

  // A query without a callback hears nothing of a lost connection.
  client.on('error', finish);
  const query = binary ? client.execute(options) : client.query(options);
  query
    .on('fields', (fields: FieldPacket[] | undefined) => {
      if (!fields) return;
      several = described;
      wanted &&= !several;
      described = true;
      columns = takeColumns(fields, binary);
    })
    .on('result', (row) => {
      if (wanted && Array.isArray(row) && rows.push(row) >= pageRows) endRows();
    })
    .on('error', finish)
    .on('end', () => finish());
  try {
    while (full.length > 0 || !end) {
      const page = full.shift();
      if (page) yield page;
      else await change();
    }
    if ('error' in end) throw end.error;
    if (several)
      throw new RowpipeError('COLUMN_MISMATCH', 'the SQL gives several results', { hint: 'Read one at a time.' });
    yield { columns, rows };
  } finally {
    wanted = false;
    if (!end && discard) discard();
    else while (!end) await change();
    // The result's last packet may have ended a page, and so have paused the socket.
    if (end) client.resume();
    if (end && binary) client.unprepare(options as never);
    client.off('error', finish);
  }
}
