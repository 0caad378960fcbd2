import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inChunks, read, rowsOf, textOf } from './support.ts';

test('a stray delimiter in the header is refused, since it would shift every row', async () => {
  const text = ',a,b\nx,y\nz,w\n';
  await expect(read(text)).rejects.toMatchObject({ code: 'AMBIGUOUS_INPUT', line: 1 });
  expect((await rowsOf(text, { columns: ['a', 'b'] }))[0]).toEqual({ a: 'x', b: 'y' });
  expect((await rowsOf(',a,b\n0,x,y\n1,z,w\n'))[0]).toEqual({ column_1: '0', a: 'x', b: 'y' });
  expect((await rowsOf('a,b,\nx,y\nz,w\n'))[0]).toEqual({ a: 'x', b: 'y' });
});

test('one column whose rows mostly hold a delimiter comes with a notice', async () => {
  const text = 'T\n\na;b\n1;2\n3;4;5\n6\n';
  expect((await read(text)).notices).toMatchObject([{ message: expect.stringContaining('one column'), lines: [3] }]);
  expect((await read(text, { delimiter: ',' })).notices).toEqual([]);
  expect((await read('name\na;b\nc\nd\n')).notices).toEqual([]);
});

test.each([1, 1000])('an escape stays unless it is before the quote or itself, in chunks of %i', async (size) => {
  const text = String.raw`a,b,c
"C:\temp 8\'9\"","x\\y\\",\\host\share\
"\\\"",p\"q,r\\`;
  expect(await rowsOf(inChunks(text, [size]), { escape: '\\' })).toEqual([
    { a: 'C:\\temp 8\\\'9"', b: 'x\\y\\', c: '\\\\host\\share\\' },
    { a: '\\"', b: 'p\\"q', c: 'r\\\\' },
  ]);
});

test('whatever is written with an escape character is read back', async () => {
  const cell = fc.string({ unit: fc.constantFrom('\\', '"', ',', 'n', '\n'), minLength: 1, maxLength: 6 });
  const rows = fc.array(fc.record({ a: cell, b: cell }, { noNullPrototype: true }), { minLength: 1, maxLength: 4 });
  const options = { escape: '\\', delimiter: ',' };
  await fc.assert(
    fc.asyncProperty(rows, async (written) => {
      expect(await rowsOf(await textOf(written, options), { ...options, headerOffset: 0 })).toEqual(written);
    }),
    { seed: 5, numRuns: 150 },
  );
});
