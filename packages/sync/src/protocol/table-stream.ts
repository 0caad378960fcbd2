import { messageOf, pack, type Row, RowpipeError, setField } from '@rowpipe/core';
import { type Batches, digestOf, type Summary, type TableHasher } from '../hash/table-hasher.ts';
import { type LineSource, malformed, readLines } from './lines.ts';
import { checkedSchema, type TableSchema } from './table-schema.ts';

/** The lines of a table. The trailer's hash is made from the very rows that were sent. */
export async function* writeTable(schema: TableSchema, hasher: TableHasher, batches: Batches): AsyncGenerator<string> {
  const hash = await hasher.start(schema.columns);
  // The head waits for the first rows, so that a query that fails at once still gets an error status.
  let text = `${JSON.stringify({ ...schema, hasher: hasher.name })}\n`;
  let count = 0;
  for await (const { rows } of batches) {
    hash.add(rows);
    count += rows.length;
    for (const row of rows) {
      text += `${pack(schema.columns.map(({ name }) => row[name]))}\n`;
      if (text.length < 65_536) continue;
      yield text;
      text = '';
    }
  }
  yield `${text}${JSON.stringify({ count, hash: await digestOf(hash) })}\n`;
}

/** Hands a table's rows to `take`. They count only once this has resolved: then they are whole, and match their hash. */
export async function readTable(
  source: LineSource,
  { columns, key }: TableSchema,
  hasher: TableHasher,
  take: (rows: Row[], bytes: number) => unknown,
): Promise<Summary> {
  const hash = await hasher.start(columns);
  const rowOf = (values: unknown[]): Row => {
    if (values.length !== columns.length || values.includes(undefined)) {
      throw malformed(source.name, 'a row does not have one value for each column');
    }
    const row: Row = {};
    for (let at = 0; at < values.length; at++) setField(row, columns[at].name, values[at]);
    return row;
  };
  const trailer = await readLines(source, {
    head(head) {
      if (head.hasher !== hasher.name) throw malformed(source.name, 'it names another hasher');
      const sent = checkedSchema(head, source.name);
      const outline = (list: TableSchema['columns']): string =>
        JSON.stringify(list.map(({ name, type }) => [name, type?.kind]));
      if (outline(sent.columns) === outline(columns) && String(sent.key) === String(key)) return;
      const details = { source: source.name, hint: 'Sync again.' };
      throw new RowpipeError('COLUMN_MISMATCH', "the table's columns changed during the sync", details);
    },
    items(items, bytes) {
      const rows = items.map(rowOf);
      try {
        hash.add(rows);
      } catch (error) {
        throw malformed(source.name, `a row cannot be hashed (${messageOf(error)})`, error);
      }
      return take(rows, bytes);
    },
  });
  const digest = await digestOf(hash);
  if (trailer.hash !== digest) throw malformed(source.name, 'its rows do not have the hash in its trailer');
  return { count: trailer.count as number, hash: digest };
}
