import type { Column } from '@rowpipe/core';
import type { FieldDef } from 'pg';
import type { Page } from '../sql/index.ts';
import type { Channel } from './postgres-channel.ts';
import type { Answer } from './postgres-pipeline.ts';

export interface CursorQuery {
  readonly sql: string;
  readonly parameters: readonly unknown[];
  readonly pageRows: number;
}

let cursors = 0;

/** Reads a query's rows through a cursor in the open transaction, fetching each page while the last is worked on. */
export async function* cursorPages(
  channel: Channel,
  { sql, parameters, pageRows }: CursorQuery,
  columnsOf: (fields: readonly FieldDef[]) => Promise<Column[]>,
): AsyncGenerator<Page> {
  const name = `rowpipe_cursor_${++cursors}`;
  const fetch = (): Promise<Answer> => channel.send(`fetch ${pageRows} from ${name}`);
  let next: Promise<Answer> | undefined;
  await channel.send(`declare ${name} no scroll cursor for ${sql}`, parameters);
  try {
    let { rows, fields } = await fetch();
    const columns = await columnsOf(fields);
    while (rows.length === pageRows) {
      next = fetch();
      next.catch(() => {});
      yield { columns, rows };
      ({ rows } = await next);
    }
    yield { columns, rows };
  } finally {
    await next?.catch(() => {});
    await channel.send(`close ${name}`).catch(() => {});
  }
}
