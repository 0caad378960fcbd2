import { type Reader, RowpipeError } from '@rowpipe/core';
import type { FormatOptions } from '../formats/index.ts';
import type { DatabaseEnd } from './database-end.ts';
import { notApplicable } from './route-options.ts';
import type { FileSource } from './source-end.ts';

export interface TableChoice {
  readonly table: string | undefined;
  readonly query: string | undefined;
  /** The table's name by default. */
  readonly fileName?: string;
}

export const isDatabaseEnd = (end: object): end is DatabaseEnd => 'url' in end;

/** The reader of a source, and the table that it reads where there is one. */
export async function sourceReader(
  source: FileSource | DatabaseEnd,
  { table, query, fileName }: TableChoice,
  options: FormatOptions,
): Promise<{ reader: Reader; table?: string }> {
  if (!isDatabaseEnd(source)) {
    if (table ?? query) throw notApplicable(table ? 'options.table' : 'options.query', `reading ${source.kind}`);
    // Naming the columns of a table says that it has no header, unless `header` says otherwise.
    const named = options.columns !== undefined && source.readerOptions.includes('header');
    return { reader: await source.reader(named ? { header: false, ...options } : options) };
  }
  if (query !== undefined && !source.queryNeedsTable) {
    if (table !== undefined) throw new RowpipeError('INVALID_OPTION', 'the source is a table or a query, not both');
    return { reader: await source.reader(undefined, query, options) };
  }
  const found = await source.sourceTable(table, fileName);
  return { reader: await source.reader(found, query, options), table: found };
}
