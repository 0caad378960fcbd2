import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { from } from '@rowpipe/core';

/** The number of cases in a fuzz test. `FUZZ_RUNS=100000` makes a long one, and `FUZZ_SEED` another. */
export const fuzzing = (numRuns) => ({
  numRuns: Number(process.env.FUZZ_RUNS ?? numRuns),
  seed: Number(process.env.FUZZ_SEED ?? 1),
});
export const FUZZ_TIMEOUT = process.env.FUZZ_RUNS ? 3_600_000 : undefined;

const into = (rows, origins = []) => ({
  open: () => ({
    save(batch) {
      rows.push(...batch.rows);
      origins.push(...batch.origins);
    },
  }),
});

/** Everything that comes of a reader. */
export async function read(reader) {
  const [rows, origins, rejects] = [[], [], []];
  const report = await from(reader).to(into(rows, origins), { rejects: into(rejects) });
  const notices = report.notices.map(({ message }) => message);
  return { rows, lines: origins.map(({ line }) => line), rejects, notices };
}

/** Everything that comes of saving rows, or a reader's, with the saver that this factory makes. */
export async function save(source, factory, options, runOptions) {
  const stream = new PassThrough();
  const written = buffer(stream);
  const rejects = [];
  const report = await from(source).to(factory(stream, options), { rejects: into(rejects), ...runOptions });
  stream.end();
  return { bytes: await written, rejects, report, notices: report.notices.map(({ message }) => message) };
}

/** A reader of rows whose columns have these types. */
export const typed = (types, rows) => ({
  async *read(context) {
    context.describe({ columns: Object.entries(types).map(([name, kind]) => ({ name, type: { kind } })) });
    yield { rows };
  },
});

export async function* inChunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}
