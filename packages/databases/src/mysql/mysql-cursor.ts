import { type Column, RowpipeError } from '@rowpipe/core';
import type { Connection as Client, FieldPacket, QueryOptions } from 'mysql2';
import type { BlockColumns, Page } from '../sql/index.ts';
import { BlockBuilder, interceptRows } from './mysql-blocks.ts';
import { typeOfField } from './mysql-types.ts';

/** Pausing has the driver copy the rest of the socket's chunk, so a few small blocks may wait without it. */
const WAITING_BLOCKS = 4;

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
  blockColumns?: BlockColumns,
): AsyncGenerator<Page> {
  const full: Page[] = [];
  let plain: boolean | undefined;
  let blocks: BlockBuilder | undefined;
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
  const endBlock = (): void => {
    const block = blocks?.take();
    if (!block) return;
    if (full.push({ columns, rows: [], block }) >= WAITING_BLOCKS) client.pause();
    wake();
  };

  // A query without a callback hears nothing of a lost connection.
  client.on('error', finish);
  const query = client.query(options);
  interceptRows(query, (packet) => {
    const allowed = plain && wanted && !blocks && rows.length === 0 ? blockColumns?.() : undefined;
    if (allowed) blocks = new BlockBuilder(allowed);
    // Once a row has gone to the driver, a page of them follows, so that odd rows do not make a page each.
    const taken = plain === true && wanted && rows.length === 0 && blocks?.add(packet) === true;
    if (!taken || blocks?.full) endBlock();
    return taken;
  });
  query
    .on('fields', (fields: FieldPacket[] | undefined) => {
      if (!fields) return;
      several = plain !== undefined;
      wanted &&= !several;
      plain = BlockBuilder.serves(fields);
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
    // The result's last packet may have ended a block, and so have paused the socket.
    if (end) client.resume();
    client.off('error', finish);
  }
}
