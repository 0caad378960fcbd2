import { type Column, RowpipeError } from '@rowpipe/core';
import type { Connection as Client, FieldPacket, QueryOptions } from 'mysql2';
import type { Page } from '../sql/index.ts';
import { typeOfField } from './mysql-types.ts';

/** Call it on the `fields` event. It hides the names from the driver, which refuses some, such as `__proto__`. */
export function takeColumns(fields: readonly FieldPacket[]): Column[] {
  return fields.map((field) => {
    const { name } = field;
    field.name = '';
    return { name, type: typeOfField(field) };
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
  const query = client.query(options);
  query
    .on('fields', (fields: FieldPacket[] | undefined) => {
      if (!fields) return;
      several = described;
      wanted &&= !several;
      described = true;
      columns = takeColumns(fields);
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
    client.off('error', finish);
  }
}
