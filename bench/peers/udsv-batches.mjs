import { createReadStream } from 'node:fs';
import { inferSchema, initParser } from 'udsv';

/** A CSV file's rows as objects, a chunk at a time. */
export async function* udsvBatches(file) {
  let parser;
  let rows = [];
  for await (const text of createReadStream(file, 'utf8')) {
    parser ??= initParser(inferSchema(text, { encl: '"' }));
    parser.chunk(text, parser.stringObjs, (row) => void rows.push(row));
    yield rows;
    rows = [];
  }
  parser.end();
  yield rows;
}
