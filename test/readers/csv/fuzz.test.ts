import { RowpipeError } from '@rowpipe/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { inChunks, read, rowsOf, write } from './support.ts';

const RUNS = { seed: 4180, numRuns: Number(process.env.FUZZ_RUNS ?? 150) };
const NO_TIMEOUT = process.env.FUZZ_RUNS ? 0 : 60_000;

const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 4 });
const madeOf = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), maxLength, size: 'max' });
const SYNTAX = [...',,;\t|""\'\\\n\n\r #=-+1ab', '\r\n', 'sep=', 'é', '😀', '\ufeff', '\0'];

/** Rows, or what a `RowpipeError` says. Any other error fails the test. */
const outcomeOf = (source, options) =>
  read(source, options).catch((error) => {
    if (!(error instanceof RowpipeError) || error.code === 'READ_FAILED') throw error;
    return error.message;
  });

it('gives any bytes the same rows or the same RowpipeError, however they arrive', { timeout: NO_TIMEOUT }, async () => {
  const bytes = fc.oneof(
    { weight: 4, arbitrary: madeOf(SYNTAX, 60).map((text) => Buffer.from(text)) },
    madeOf(SYNTAX, 400).map((text) => Buffer.from(text)),
    fc.tuple(madeOf(SYNTAX, 40), fc.constantFrom('latin1', 'utf16le')).map(([text, as]) => Buffer.from(text, as)),
    fc.uint8Array({ maxLength: 40 }),
  );
  const options = fc.record(
    {
      header: fc.boolean(),
      headerOffset: fc.nat(2),
      comment: fc.constant('#'),
      delimiter: fc.constantFrom(',', ', '),
      maxRecordSize: fc.integer({ min: 20, max: 80 }),
      maxColumns: fc.integer({ min: 3, max: 9 }),
    },
    { requiredKeys: [] },
  );
  const property = fc.asyncProperty(bytes, fc.oneof(fc.constant({}), options), sizes, async (data, given, cuts) => {
    const [whole, cut] = [await outcomeOf(inChunks(data, [1e6]), given), await outcomeOf(inChunks(data, cuts), given)];
    const inOrder = (outcome) => outcome.notices?.sort((a, b) => a.message.localeCompare(b.message));
    inOrder(whole);
    inOrder(cut);
    expect(cut).toEqual(whole);
  });
  await fc.assert(property, RUNS);
});

it('reads back exactly what it wrote, with no option for what can be detected', { timeout: NO_TIMEOUT }, async () => {
  const cell = fc.oneof(madeOf([...SYNTAX, '@', 'e', '%', 'NULL'], 5), fc.constant(null));
  const name = madeOf([...',;|"\'=ab', 'é'], 4).map((text) => `${text}x`);
  const table = fc.uniqueArray(name, { minLength: 1, maxLength: 4 }).chain((names) => {
    const row = fc.tuple(...names.map((field) => cell.map((value) => [field, value]))).map(Object.fromEntries);
    return fc.array(row, { minLength: 1, maxLength: 6 });
  });
  const detected = fc.record({ delimiter: fc.constantFrom(...',;\t|'), lineEnd: fc.constantFrom('\n', '\r\n', '\r') });
  const stated = fc.constantFrom({}, {}, { quote: "'" }, { escape: '\\' }, { delimiter: '::' });
  const property = fc.asyncProperty(table, detected, stated, fc.boolean(), async (rows, style, dialect, token) => {
    const { bytes } = await write(rows, { ...style, ...dialect, nullToken: token ? 'NULL' : undefined });
    expect(await rowsOf(bytes, { ...dialect, emptyRows: 'keep', nullTokens: token ? ['NULL'] : [] })).toEqual(rows);
  });
  await fc.assert(property, RUNS);
});
