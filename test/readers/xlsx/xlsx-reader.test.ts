import { readdirSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { from } from '@rowpipe/core';
import { xlsxReader } from '@rowpipe/readers/xlsx';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../support/files.ts';
import { inChunks, read } from '../../support/table-runs.ts';
import { partsOf, STRICT, workbook, zip } from './workbooks.ts';

const SHEET = 'xl/worksheets/sheet1.xml';
const TABLE = [
  ['id', 'name'],
  [1, 'Ada'],
  [2, 'Bo'],
];
const ROWS = [
  { id: 1, name: 'Ada' },
  { id: 2, name: 'Bo' },
];

const readBook = async (description, options) => read(xlsxReader(await workbook(description), options));
const rowsOf = (location, options) => from(xlsxReader(location, options)).toArray();
const failure = (code, text) => ({ code, message: expect.stringContaining(text) });
const mapParts = (parts, change) => Object.fromEntries(Object.entries(parts).map(([path, xml]) => change(path, xml)));

describe('the file', () => {
  const description = { rows: [TABLE[0], [1, '<c t="s"><v>0</v></c>'], TABLE[2]], strings: ['<t>Ada</t>'] };
  const parts = partsOf(description);
  const prefixed = (xml) => xml.replace(/<(\/?)(?=\w)/g, '<$1x:').replace(' xmlns=', ' xmlns:x=');

  test.each([
    ['its parts in another order', Object.fromEntries(Object.entries(parts).reverse())],
    ['strict namespaces', partsOf({ ...description, namespaces: STRICT })],
    ['prefixed elements', mapParts(parts, (path, xml) => [path, prefixed(xml)])],
    ['indented XML', mapParts(parts, (path, xml) => [path, xml.replaceAll('><', '>\r\n  <')])],
    ['part names in capitals', mapParts(parts, (path, xml) => [path.toUpperCase(), xml])],
    ['byte-order marks', mapParts(parts, (path, xml) => [path, `\ufeff${xml}`])],
    ['UTF-16', mapParts(parts, (path, xml) => [path, Buffer.from(`\ufeff${xml}`, 'utf16le')])],
  ])('may have %s', async (_, variant) => {
    expect(await rowsOf(await zip(variant))).toEqual(ROWS);
  });

  test('may be stored without compression, in the zip64 format', async () => {
    expect(await rowsOf(await zip(parts, { compress: false, forceZip64Format: true }))).toEqual(ROWS);
  });

  test('may be a path, gzipped, or a stream that comes a byte at a time', async () => {
    const bytes = await zip(parts);
    const folder = scratch();
    writeFileSync(join(folder, 'a.xlsx'), bytes);
    writeFileSync(join(folder, 'a.xlsx.gz'), gzipSync(bytes));
    for (const location of [join(folder, 'a.xlsx'), join(folder, 'a.xlsx.gz'), inChunks(bytes, 1)]) {
      expect(await rowsOf(location)).toEqual(ROWS);
    }
  });

  test('a glob reads workbooks under the names of the first, and refuses a new column', async () => {
    const folder = scratch();
    writeFileSync(join(folder, 'a.xlsx'), await workbook({ rows: TABLE }));
    writeFileSync(
      join(folder, 'b.xlsx'),
      await workbook({
        rows: [
          ['Name', 'ID'],
          ['Cy', 3],
        ],
      }),
    );
    expect(await rowsOf(join(folder, '*.xlsx'))).toEqual([...ROWS, { id: 3, name: 'Cy' }]);
    writeFileSync(
      join(folder, 'c.xlsx'),
      await workbook({
        rows: [
          ['id', 'age'],
          [4, 40],
        ],
      }),
    );
    await expect(rowsOf(join(folder, '*.xlsx'))).rejects.toMatchObject(failure('COLUMN_MISMATCH', '"age"'));
  });

  test.each([
    ['an old or encrypted workbook', async () => Buffer.from('d0cf11e0a1b11ae10000', 'hex'), 'old .xls workbook'],
    ['CSV', async () => Buffer.from('id,name\n'), 'not an XLSX workbook'],
    ['nothing', async () => Buffer.alloc(0), 'is empty'],
    ['another zip file', () => zip({ 'content.xml': '<a/>' }), 'save it as .xlsx'],
    ['half a workbook', async () => (await zip(parts)).subarray(0, 900), 'damaged'],
    ['a sheet that ends early', () => zip({ ...parts, [SHEET]: parts[SHEET].slice(0, -30) }), 'not well-formed'],
    ['an entity of its own', () => zip({ ...parts, [SHEET]: parts[SHEET].replace('Bo', '&own;') }), 'not well-formed'],
    [
      'bytes that are no UTF-8',
      () => zip({ ...parts, [SHEET]: Buffer.from(parts[SHEET].replace('Bo', 'é'), 'latin1') }),
      'utf-8',
    ],
  ])('%s is refused with the cause', async (_, make, cause) => {
    await expect(rowsOf(await make())).rejects.toMatchObject(failure('MALFORMED_INPUT', cause));
  });

  test('a changed byte fails the checksum', async () => {
    const bytes = await zip(parts, { compress: false });
    bytes.write('Jo', bytes.indexOf('>Bo<') + 1);
    await expect(rowsOf(bytes)).rejects.toMatchObject(failure('MALFORMED_INPUT', 'checksum'));
  });

  test.runIf(process.platform === 'linux')('is closed after an early break', async () => {
    const path = join(scratch(), 'long.xlsx');
    writeFileSync(path, await workbook({ rows: [['n'], ...Array.from({ length: 50_000 }, (_, n) => [n])] }));
    const isOpen = () =>
      readdirSync('/proc/self/fd').some((fd) => {
        try {
          return readlinkSync(`/proc/self/fd/${fd}`) === path;
        } catch {
          return false;
        }
      });
    for await (const _ of from(xlsxReader(path))) {
      expect(isOpen()).toBe(true);
      break;
    }
    expect(isOpen()).toBe(false);
  });
});

describe('the sheet', () => {
  const sheets = [
    { name: 'Lists', state: 'hidden', rows: [['secret'], [1]] },
    { name: 'Chart', type: 'chartsheet' },
    { name: 'Blank', rows: [[null]] },
    { name: 'People', rows: TABLE },
    { name: '1', rows: [['year'], [2021]] },
  ];

  test('is the first visible one with data, and a notice names the others', async () => {
    const { rows, notices } = await readBook({ sheets });
    expect(rows).toEqual(ROWS);
    expect(notices).toEqual(['the sheet "People" was read, but not "Lists" (hidden), "1"; set sheet to read another']);
  });

  test.each([
    ['people', ROWS],
    [2, ROWS],
    ['2', ROWS],
    ['1', [{ year: 2021 }]],
    [1, []],
    ['Lists', [{ secret: 1 }]],
  ])('can be chosen as %j', async (sheet, rows) => {
    expect(await readBook({ sheets }, { sheet })).toMatchObject({ rows, notices: [] });
  });

  test('must be named when the first one looks like a cover', async () => {
    const cover = { name: 'Info', rows: [['Staff list'], ['Printed in March']] };
    const reading = readBook({ sheets: [cover, sheets[3]] });
    await expect(reading).rejects.toMatchObject(failure('AMBIGUOUS_INPUT', 'Set sheet'));
    expect((await readBook({ sheets: [cover, sheets[2]] })).rows).toHaveLength(1);
  });

  test('that is missing gets a suggestion', async () => {
    await expect(readBook({ sheets }, { sheet: 'Poeple' })).rejects.toMatchObject(failure('NOT_FOUND', '"People"?'));
    await expect(readBook({ sheets }, { sheet: 4 })).rejects.toMatchObject(failure('NOT_FOUND', 'no sheet 4'));
  });

  const full = { name: 'People', rows: [TABLE[0], '<row r="1048576"><c><v>1</v></c><c t="str"><v>Ada</v></c></row>'] };

  test('goes on in its continuation only when it is full', async () => {
    const next = { name: 'People (2)', rows: [TABLE[0], TABLE[2]] };
    expect(await readBook({ sheets: [full, next] })).toMatchObject({
      rows: ROWS,
      lines: [1048576, 2],
      notices: ['the sheet "People (2)" continues a full one, and was read too'],
    });
    expect(await readBook({ sheets: [{ name: 'People', rows: TABLE }, next] })).toMatchObject({
      rows: ROWS,
      notices: [expect.stringContaining('but not "People (2)"')],
    });
  });

  test('does not go on under another header', async () => {
    const reading = readBook({
      sheets: [
        full,
        {
          name: 'People (2)',
          rows: [
            ['name', 'id'],
            ['Bo', 2],
          ],
        },
      ],
    });
    await expect(reading).rejects.toMatchObject(failure('COLUMN_MISMATCH', 'header differs'));
  });

  test('that is full and has no continuation gets a notice', async () => {
    expect((await readBook({ sheets: [full] })).notices).toEqual([expect.stringContaining('may have been cut off')]);
  });
});

describe('the table', () => {
  test('gaps are nulls, empty rows are left out, and lines are the numbers of the sheet', async () => {
    const rows = [
      ['a', 'b', 'c'],
      '<row r="4"><c r="C4"><v>3</v></c></row>',
      [null, ''],
      '<row r="9"><c r="B9"><v>2</v></c><c><v>3</v></c></row>',
    ];
    expect(await readBook({ rows })).toMatchObject({
      rows: [
        { a: null, b: null, c: 3 },
        { a: null, b: 2, c: 3 },
      ],
      lines: [4, 9],
    });
  });

  test('titles and an empty margin are passed over', async () => {
    const rows = [['Staff in March'], [], ...TABLE.map((cells) => [null, null, ...cells])];
    expect(await readBook({ rows })).toMatchObject({
      rows: ROWS,
      lines: [4, 5],
      notices: [expect.stringContaining('title')],
    });
  });

  test('headerOffset counts rows of the sheet, however many', async () => {
    const rows = [...Array.from({ length: 150 }, () => ['x', 'y', 'z']), [], ...TABLE];
    expect((await readBook({ rows }, { headerOffset: 151 })).rows).toEqual(ROWS);
  });

  test('columns names a table without a header', async () => {
    expect((await readBook({ rows: TABLE.slice(1) }, { header: false, columns: ['id', 'name'] })).rows).toEqual(ROWS);
  });

  test('no value is lost to a repeated, missing or special name', async () => {
    const { rows } = await readBook({
      rows: [
        ['a', 'a', '__proto__'],
        [1, 2, 3, 4],
      ],
    });
    expect(Object.entries(rows[0])).toEqual([
      ['a', 1],
      ['a_2', 2],
      ['__proto__', 3],
      ['column_4', 4],
    ]);
  });

  test('a late value outside the columns rejects its row', async () => {
    const rows = [TABLE[0], ...Array(200).fill(TABLE[1]), [2, 'Bo', null, 'note']];
    expect((await readBook({ rows })).rejects).toEqual([
      { ...ROWS[1], _line: 202, _error: '"note" is in column 4, which has no name in the header' },
    ]);
  });

  test('a header without rows still names the columns', async () => {
    expect(await from(xlsxReader(await workbook({ rows: [TABLE[0]] }))).header()).toEqual(['id', 'name']);
  });
});

describe('limits', () => {
  const long = 'x'.repeat(200_000);

  test.each([
    ['maxUnpackedSize', 100_000, { rows: TABLE, strings: [`<t>${long}</t>`] }],
    ['maxRecordSize', 100_000, { rows: TABLE, strings: [`<t>${long}</t>`] }],
    ['maxRecordSize', 100_000, { rows: [...TABLE, [3, long]] }],
    ['maxRecordSize', 1000, { rows: [...TABLE, [3, long.slice(0, 1000)]] }],
    ['maxColumns', 2, { rows: [...TABLE, [1, 2, 3]] }],
  ])('%s of %i is named when it is passed', async (option, limit, description) => {
    await expect(readBook(description, { [option]: limit })).rejects.toMatchObject(failure('LIMIT_EXCEEDED', option));
    await expect(readBook(description)).resolves.toMatchObject({ rejects: [] });
  });

  test('a part cannot pass the limit by lying about its size', async () => {
    const bytes = await workbook({ rows: TABLE, strings: [`<t>${long}</t>`] });
    // The unpacked size stands 22 bytes before the name in the zip file's directory.
    bytes.writeUInt32LE(100, bytes.lastIndexOf('xl/sharedStrings.xml') - 22);
    await expect(rowsOf(bytes)).rejects.toMatchObject(failure('MALFORMED_INPUT', 'larger than it claims'));
  });

  test('endless nesting is refused', async () => {
    await expect(readBook({ rows: ['<a>'.repeat(1000)] })).rejects.toMatchObject(failure('MALFORMED_INPUT', 'nest'));
  });
});

test('wrong options are refused at once', () => {
  expect(() => xlsxReader('a.xlsx', { sheet: 0 })).toThrow('sheet must be');
  expect(() => xlsxReader('a.xlsx', { shet: 'a' })).toThrow('Did you mean "sheet"?');
});
