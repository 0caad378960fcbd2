import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fastEncoder } from './fast-encoder.ts';
import { libraryEncoder } from './library-encoder.ts';

it('writes what csv-stringify writes', { timeout: 0 }, async () => {
  const styles = fc.record({
    delimiter: fc.constantFrom(...',;\t|'),
    quote: fc.constantFrom('"', "'", '$'),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
    nullToken: fc.constantFrom('', 'a'),
    quoteAll: fc.boolean(),
    alsoQuoted: fc.constantFrom('', ';|'),
  });
  const text = fc.string({ unit: fc.constantFrom(...'aaa,;\t|"\'$\n\r é語😀\ufeff'), maxLength: 4 });
  const long = fc.tuple(text, fc.constantFrom(100, 9000)).map(([end, length]) => '語'.repeat(length) + end);
  const cell = fc.oneof({ weight: 8, arbitrary: text }, fc.constant(null), long);
  const tables = fc.array(fc.array(cell, { minLength: 1, maxLength: 4 }), { maxLength: 4 });
  const property = fc.asyncProperty(styles, tables, async (given, rows) => {
    const style = { ...given, escape: given.quote, textOf: String };
    expect(fastEncoder(style)(rows).toString()).toBe((await libraryEncoder(style))(rows));
  });
  await fc.assert(property, { seed: 4180, numRuns: Number(process.env.FUZZ_RUNS ?? 400) });
});
