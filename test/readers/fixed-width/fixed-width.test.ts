import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Decimal, from } from '@rowpipe/core';
import { fixedWidthReader } from '@rowpipe/readers/fixed-width';
import { fixedWidthSaver } from '@rowpipe/savers/fixed-width';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../support/files.ts';
import { inChunks, read, save, typed } from '../../support/table-runs.ts';

const layout = { id: 3, name: 5 };
const ROWS = [
  { id: '007', name: 'Zoë😀' },
  { id: '12', name: null },
];
const readText = (text, options) => read(fixedWidthReader(Buffer.from(text), { layout, ...options }));
const inBytes = {
  unit: 'bytes',
  columns: [
    { name: 'city', width: 6 },
    { name: 'code', width: 2 },
  ],
};

describe('reading', () => {
  test.each(['\n', '\r\n', '\r'])('lines that end in %j give the same rows, a byte at a time too', async (end) => {
    const bytes = Buffer.from(['\ufeff007Zoë😀 ', '', ' 12     ', '\x1a'].join(end));
    for (const location of [bytes, inChunks(bytes, 1)]) {
      expect(await read(fixedWidthReader(location, { layout }))).toMatchObject({
        rows: ROWS,
        lines: [1, 3],
        rejects: [],
      });
    }
  });

  test('a line of the wrong length is rejected, with all of its text', async () => {
    expect((await readText('001Ada\n002Bartholomew\n')).rejects).toEqual([
      {
        id: '001',
        name: 'Ada',
        _line: 1,
        _error: expect.stringMatching(/has 6 characters, and the layout has 8.*ragged/),
      },
      { id: '002', name: 'Bartholomew', _line: 2, _error: expect.stringContaining('has 14 characters') },
    ]);
  });

  test('ragged lines may differ in trailing spaces, and in nothing else', async () => {
    const columns = [
      { name: 'name', width: 4 },
      { name: 'sum', width: 4, align: 'right' },
    ];
    const { rows, rejects } = await readText('Al\nBo    12   \nCy   1\nDi    12 x', {
      layout: { columns, ragged: true },
    });
    expect(rows).toEqual([
      { name: 'Al', sum: null },
      { name: 'Bo', sum: '12' },
    ]);
    expect(rejects.map(({ _line }) => _line)).toEqual([3, 4]);
  });

  test('starts may leave gaps, and the last column may take the rest of the line', async () => {
    const columns = [
      { name: 'id', start: 2, width: 2 },
      { name: 'note', start: 5 },
    ];
    const { rows, rejects } = await readText('|12|any length\n|13|\n|1', { layout: columns });
    expect(rows).toEqual([
      { id: '12', note: 'any length' },
      { id: '13', note: null },
    ]);
    expect(rejects[0]._error).toContain('at least 4');
  });

  test('titles and a header line are skipped, and null tokens are null', async () => {
    const result = await readText('Report\n\nid name\n001NULL \n', {
      headerOffset: 2,
      header: true,
      nullTokens: ['NULL'],
    });
    expect(result).toMatchObject({ rows: [{ id: '001', name: null }], lines: [4] });
  });

  test('widths may count the bytes of Shift-JIS', async () => {
    const bytes = iconv.encode('東京  13\nｵｵｻｶ  27\na名古屋3\n', 'shift_jis');
    const { rows, rejects } = await read(
      fixedWidthReader(inChunks(bytes, 1), { layout: inBytes, encoding: 'shift_jis' }),
    );
    expect(rows).toEqual([
      { city: '東京', code: '13' },
      { city: 'ｵｵｻｶ', code: '27' },
    ]);
    expect(rejects[0]._error).toBe("city: a character lies across the column's end");
  });

  test('a layout in bytes does not guess the encoding', async () => {
    expect((await readText('Köln 50', { layout: inBytes })).rows).toEqual([{ city: 'Köln', code: '50' }]);
    const reading = read(fixedWidthReader(iconv.encode('Köln  50', 'latin1'), { layout: inBytes }));
    await expect(reading).rejects.toThrow('Set encoding');
  });

  test('a line without end is refused at maxRecordSize', async () => {
    async function* endless() {
      yield '001Ada  \n';
      for (;;) yield 'x'.repeat(1000);
    }
    const reading = read(fixedWidthReader(endless(), { layout, maxRecordSize: 100_000 }));
    await expect(reading).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED', line: 2 });
  });
});

describe('writing', () => {
  const columns = [
    { name: 'id', width: 5, pad: '0' },
    { name: 'name', width: 5 },
    { name: 'sum', start: 12, width: 6, align: 'right', pad: '*' },
  ];

  test('values are aligned and padded, and read back', async () => {
    const rows = [{ id: -42, name: 'Zoë😀', sum: new Decimal('1.50') }, { id: 0, name: null }, {}];
    const options = { layout: { columns, length: 18 }, header: true };
    const { bytes } = await save(rows, fixedWidthSaver, { ...options, lineEnd: '\r\n' });
    expect(bytes.toString().split('\r\n')).toEqual([
      '   idname     sum ',
      '-0042Zoë😀  **1.50 ',
      '00000'.padEnd(18),
      ' '.repeat(18),
      '',
    ]);
    expect((await read(fixedWidthReader(bytes, options))).rows).toEqual([
      { id: '-42', name: 'Zoë😀', sum: '1.50' },
      { id: '0', name: null, sum: null },
      { id: null, name: null, sum: null },
    ]);
  });

  test.each([
    [{ name: 'Bartholomew' }, 'takes 11 characters, and the column has 5'],
    [{ name: 'a\nb' }, 'has a line break'],
    [{ name: 'a ' }, 'would be read back as "a"'],
    [{ id: '007' }, 'would be read back as "7"'],
    [{ sum: '*1' }, 'would be read back as "1"'],
    [{ name: '東' }, 'latin1 cannot hold'],
  ])('%j is rejected', async (row, reason) => {
    const { bytes, rejects } = await save([row], fixedWidthSaver, { layout: columns, encoding: 'latin1' });
    expect(rejects[0]._error).toContain(reason);
    expect(bytes).toHaveLength(0);
  });

  test('widths may count the bytes of Shift-JIS', async () => {
    const rows = [
      { city: '東京', code: 13 },
      { city: '名古屋市', code: 23 },
    ];
    const { bytes, rejects } = await save(rows, fixedWidthSaver, { layout: inBytes, encoding: 'shift_jis' });
    expect(bytes).toEqual(iconv.encode('東京  13\n', 'shift_jis'));
    expect(rejects[0]._error).toContain('takes 8 bytes, and the column has 6');
  });

  test('fields and columns that do not meet are told of', async () => {
    const source = typed({ id: 'text', name: 'text', age: 'text' }, []);
    expect((await save(source, fixedWidthSaver, { layout })).notices).toEqual(['the layout has no column for age']);
    expect((await save([{ id: 1, Name: 'a' }], fixedWidthSaver, { layout })).notices).toEqual([
      'no row has a value for name',
    ]);
    await expect(from(typed({ id: 'text' }, [])).to(fixedWidthSaver(join(scratch(), 'a'), { layout }))).rejects.toThrow(
      '"name"',
    );
  });

  test('appending keeps the line ends of the file, and adds no second header', async () => {
    const path = join(scratch(), 'a.txt');
    writeFileSync(path, 'id name \r\n1  Ada  ');
    await from([{ id: 2, name: 'Bo' }]).to(fixedWidthSaver(path, { layout, header: true, append: true }));
    expect(readFileSync(path, 'utf8')).toBe('id name \r\n1  Ada  \r\n2  Bo   \r\n');
  });
});

test('a layout is required', () => {
  expect(() => fixedWidthReader('a.txt')).toThrow('layout must be');
  expect(() => fixedWidthSaver('a.txt', {})).toThrow('layout must be');
});
