import { Writable } from 'node:stream';
import { from } from '@rowpipe/core';
import { csvReader } from '@rowpipe/readers/csv';
import { csvSaver } from '@rowpipe/savers/csv';

/** The bytes of some data, cut to the sizes given, over and over. */
export async function* inChunks(data, sizes) {
  const bytes = Buffer.from(data);
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const size = sizes[turn % sizes.length];
    yield bytes.subarray(at, at + size);
    at += size;
  }
}

/** Everything that a reading gives. Text stands for a file's contents. */
export async function read(source, options = {}) {
  const result = { rows: [], lines: [], rejects: [], columns: [], notices: [] };
  const saver = {
    open({ shape }) {
      result.columns = shape.columns.map(({ name }) => name);
      return {
        save({ rows, origins }) {
          result.rows.push(...rows);
          result.lines.push(...origins.map(({ line }) => line));
        },
      };
    },
  };
  const onReject = ({ origin, problems }) => {
    result.rejects.push({ line: origin.line, reason: problems.map(({ reason }) => reason).join('; ') });
  };
  const reader = csvReader(typeof source === 'string' ? Buffer.from(source) : source, options);
  result.notices = (await from(reader).to(saver, { maxErrors: 1e6, onReject })).notices;
  return result;
}

export const rowsOf = async (source, options = {}) => (await read(source, options)).rows;

export function collecting() {
  const chunks = [];
  const stream = new Writable({
    write(chunk, _encoding, done) {
      chunks.push(chunk);
      done();
    },
  });
  return { stream, bytes: () => Buffer.concat(chunks) };
}

/** What `csvSaver` writes for some rows. */
export async function write(source, options = {}, run = {}) {
  const { stream, bytes } = collecting();
  const report = await from(source).to(csvSaver(stream, options), run);
  return { text: bytes().toString(), bytes: bytes(), report };
}

export const textOf = async (source, options = {}, run = {}) => (await write(source, options, run)).text;

/** A reader that declares its columns, as one of a table does. */
export const declaring = (columns, rows) => ({
  async *read(context) {
    context.describe({ columns: columns.map((column) => (typeof column === 'string' ? { name: column } : column)) });
    yield { rows };
  },
});
