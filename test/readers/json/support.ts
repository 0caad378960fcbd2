import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { from, RowpipeError } from '@rowpipe/core';
import fc from 'fast-check';
import { scratch } from '../../support/files.ts';

/** Seeded. FUZZ_RUNS sets the number of runs, and FUZZ_SEED another seed. */
export const fuzzing = (runs) => ({
  seed: Number(process.env.FUZZ_SEED ?? 20261220),
  numRuns: Number(process.env.FUZZ_RUNS ?? runs),
});

export async function* inChunks(input, size) {
  const bytes = Buffer.from(input);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** All that a reader makes of an input. An error other than rowpipe's own is thrown. */
export async function outcomeOf(reader, input, options = {}, size = 65_536) {
  const outcome = { rows: [], lines: [], problems: [], notices: [], error: undefined };
  const context = {
    signal: new AbortController().signal,
    batchSize: 1000,
    describe() {},
    progress() {},
    notice: (message) => outcome.notices.push(message),
  };
  try {
    for await (const { rows, lines, problems } of reader(inChunks(input, size), options).read(context)) {
      outcome.rows.push(...rows);
      outcome.lines.push(...lines);
      for (const [index, [problem]] of problems ?? []) outcome.problems.push({ line: lines[index], ...problem });
    }
  } catch (error) {
    if (!(error instanceof RowpipeError)) throw error;
    outcome.error = { code: error.code, line: error.line, message: error.message };
  }
  return outcome;
}

export const rowsOf = (reader, input, options) => from(reader(Buffer.from(input), options)).toArray();

/** The bytes that a saver writes for some rows. */
export async function written(saver, source, options, runOptions) {
  const path = join(scratch(), 'out');
  await from(source).to(saver(path, options), runOptions);
  return readFileSync(path);
}

/** Texts with up to three pieces cut out, put in or swapped. */
export const damaged = (texts, pieces) =>
  fc
    .tuple(texts, fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...pieces)), { maxLength: 3 }))
    .map(([text, edits]) =>
      edits
        .reduce((before, [place, cut, piece]) => {
          const at = place % (before.length + 1);
          return before.slice(0, at) + piece + before.slice(at + cut);
        }, text)
        .toWellFormed(),
    );
