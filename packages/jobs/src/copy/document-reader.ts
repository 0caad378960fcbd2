import { isPlainObject, messageOf, type Reader, RowpipeError } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { type MongoReaderOptions, mongoReader } from '@rowpipe/readers/mongo';
import { parseJson } from '@rowpipe/text/json';

function selectionOf(query: string): MongoReaderOptions {
  const hint = 'Give a filter such as {"status": "paid"}, or a list of aggregation stages.';
  let value: unknown;
  try {
    value = parseJson(query);
  } catch (cause) {
    throw new RowpipeError('INVALID_OPTION', `options.query is not JSON (${messageOf(cause)})`, { hint, cause });
  }
  if (Array.isArray(value)) return { pipeline: value };
  if (isPlainObject(value)) return { filter: value };
  throw new RowpipeError('INVALID_OPTION', 'options.query is neither an object nor a list', { hint });
}

/** Reads a collection, with a query given as text. */
export function documentReader(
  database: Database,
  collection: string,
  query: string | undefined,
  columns: readonly string[] | undefined,
): Reader {
  const projection = columns && { _id: 0, ...Object.fromEntries(columns.map((name) => [name, 1])) };
  return mongoReader(database, collection, { ...(query === undefined ? {} : selectionOf(query)), projection });
}
