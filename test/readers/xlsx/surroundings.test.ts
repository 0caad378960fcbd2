import { from } from '@rowpipe/core';
import { fixedWidthReader } from '@rowpipe/readers/fixed-width';
import { xlsxReader } from '@rowpipe/readers/xlsx';
import { expect, test } from 'vitest';
import { workbook } from './workbooks.ts';

const TABLE = [
  ['sku', 'qty'],
  ['a', 1],
  ['b', 2],
];
const ROWS = [
  { sku: 'a', qty: 1 },
  { sku: 'b', qty: 2 },
];

async function outcomeOf(reader) {
  const rows = [];
  const { notices } = await from(reader).to({ open: () => ({ save: (batch) => void rows.push(...batch.rows) }) });
  return { rows, codes: notices.map(({ code, lines }) => [code, ...lines]) };
}

const read = async (rows, options = {}, formats = []) =>
  outcomeOf(xlsxReader(await workbook({ rows, formats }), options));

test.each([1, 2, 3, 4])('a note beside row %i does not make it the header', async (at) => {
  const names = ['name', 'Ada', 'Bo', 'Cy', 'Di'];
  const { rows } = await read(names.map((name, index) => (index === at ? [name, 'call back'] : [name])));
  expect(rows.map(({ name }) => name)).toEqual(names.slice(1));
});

test('a total, a repeated header and a note are reported', async () => {
  const { codes } = await read([...TABLE, TABLE[0], ['Total', 3], [], ['Source: shop']]);
  expect(codes).toEqual([
    ['HEADER_REPEATED', 4],
    ['FOOTER_SKIPPED', 7],
    ['TOTAL_ROW_READ', 5],
  ]);
});

test.each([{ footerRows: 2 }, { endAt: 'Total' }, { endAt: '' }])(
  '%j ends the table, and its columns',
  async (options) => {
    expect((await read([...TABLE, [], ['Total', 3, 'pieces'], ['x', 4]], options)).rows).toEqual(ROWS);
  },
);

test('the footer of a full sheet is reported', async () => {
  const { codes } = await read([...TABLE, '<row r="1048576"><c t="str"><v>Source: shop</v></c></row>']);
  expect(codes).toContainEqual(['FOOTER_SKIPPED', 1048576]);
});

test.each([{ footerRows: 1 }, { endAt: 'TRL' }, { endAt: '' }])('%j ends a fixed-width table', async (options) => {
  const reader = fixedWidthReader(Buffer.from('\nid\na1\nb2\n\nTRL 2\n\n'), {
    layout: { id: 2 },
    header: true,
    ...options,
  });
  expect((await outcomeOf(reader)).rows).toEqual([{ id: 'a1' }, { id: 'b2' }]);
});

const cellAt = (reference, value) => `<c r="${reference}"><v>${value}</v></c>`;

test('a row that is written in parts is one row', async () => {
  const [left, right] = [cellAt('A2', 1), cellAt('B2', 5)].map((cell) => `<row r="2">${cell}</row>`);
  expect((await read([TABLE[0], left, right])).rows).toEqual([{ sku: 1, qty: 5 }]);
  await expect(read([TABLE[0], left, TABLE[1], right])).rejects.toThrow('row 2 is written in several places');
});

test.each([
  ['0', '2'],
  ['1', '3'],
  ['$A$2', '$C$2'],
  ['R2C1', 'R2C3'],
  ['', 'c2'],
])('the cell references %j and %j are read', async (first, third) => {
  const { rows } = await read([['a', 'b', 'c'], `<row>${cellAt(first, 1)}${cellAt(third, 3)}</row>`]);
  expect(rows).toEqual([{ a: 1, b: null, c: 3 }]);
});

test.each([
  ['0#\\ ##\\ ##\\ ##\\ ##', 612345678, '06 12 34 56 78'],
  ['0#" "##" "##" "##" "##', 612345678, '06 12 34 56 78'],
  ['\\(000\\)\\ 000\\-0000', 205550101, '(020) 555-0101'],
  ['"SKU-"0000', 412, 'SKU-0412'],
  ['#\\ ##0', 1250, 1250],
  ['"EUR "0', 12, 12],
])('under the format %s, %s is %j', async (format, stored, shown) => {
  expect((await read([['v'], [`<c s="1"><v>${stored}</v></c>`]], {}, [format])).rows).toEqual([{ v: shown }]);
});
