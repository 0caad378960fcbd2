import { readFileSync } from 'node:fs';
import { listSheets } from '@rowpipe/readers/xlsx';
import fc from 'fast-check';
import { from, RowpipeError, xlsxReader } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { zip } from '../xlsx/workbooks.ts';

const sample = (name: string) => readFileSync(new URL(`samples/${name}`, import.meta.url));

async function read(source, options = {}) {
  const [rows, rejects] = [[], []];
  const onReject = ({ origin, problems }) => rejects.push([origin.line, problems[0].reasonCode]);
  const saver = { open: () => ({ save: (batch) => void rows.push(...batch.rows) }) };
  const bytes = typeof source === 'string' ? Buffer.from(source) : source;
  const { notices } = await from(xlsxReader(bytes, options)).to(saver, { maxErrors: 100, onReject });
  return { rows, rejects, notices };
}

const VALUES = {
  text: 'Zoë & Győr <日本> 😀',
  lines: 'one\ntwo',
  'digits as text': '00123',
  commented: 'plain',
  integer: -42,
  cents: 1250.55,
  fraction: 0.123456789012345,
  'article number': 4006381333931,
  percent: 0.25,
  'postal code': '01067',
  'dashed code': '060-0001',
  true: true,
  date: '2024-02-29',
  midnight: '2024-03-01T00:00:00',
  moment: '2024-03-01T13:14:15',
  time: '09:30:00',
  duration: '36:15:00',
  sum: 0.3,
  joined: 'ab',
  empty: null,
  long: `${'a'.repeat(9000)}${'ő'.repeat(5000)}`,
};

describe.each(['xlsx', 'xls', 'ods', 'xml', 'html'])('a workbook that LibreOffice saved as .%s', (kind) => {
  const bytes = sample(`twin.${kind}`);

  test('has the values of its twins', async () => {
    const { rows, rejects } = await read(bytes);
    const values = Object.fromEntries(rows.map(({ name, value }) => [name, value]));
    // LibreOffice leaves formats with leading zeros out of Excel's XML.
    expect(values).toEqual(kind === 'xml' ? { ...VALUES, 'postal code': 1067, 'dashed code': 600001 } : VALUES);
    expect(rejects).toEqual([[25, 'ERROR_CELL']]);
  });

  test('has repeated and merged cells in their places', async () => {
    expect((await read(bytes, { sheet: kind === 'html' ? 2 : 'Größen' })).rows).toEqual([
      { a: 7, b: 7, c: 7 },
      { a: 7, b: 7, c: 7 },
      { a: 'wide', b: null, c: 'tall' },
      { a: 'x', b: 'y', c: null },
    ]);
  });

  test.each([
    ['maxUnpackedSize', 5000],
    ['maxColumns', 1],
  ])('is refused past %s', async (option, limit) => {
    const refusal = { code: 'LIMIT_EXCEEDED', message: expect.stringContaining(option) };
    await expect(read(bytes, { [option]: limit })).rejects.toMatchObject(refusal);
  });

  test('is refused when it is cut short', async () => {
    await expect(read(bytes.subarray(0, bytes.length >> 1))).rejects.toMatchObject({ code: 'MALFORMED_INPUT' });
  });
});

test.each(['xlsx', 'xls', 'ods'])('the sheets of .%s are listed, and the others are reported', async (kind) => {
  const bytes = sample(`twin.${kind}`);
  expect(await listSheets(bytes)).toEqual([
    { name: 'Values', hidden: false },
    { name: 'Secret', hidden: true },
    { name: 'Größen', hidden: false },
  ]);
  const chosen = (await read(bytes)).notices.find(({ code }) => code === 'SHEET_CHOSEN');
  expect(chosen.facts).toEqual({ sheet: 'Values', sheets: ['Values', 'Größen'], options: ['sheet'] });
});

test('an .xls file with changed bytes is read or refused as damaged, and never hangs', async () => {
  const whole = sample('twin.xls');
  const place = fc.oneof(fc.nat(4000), fc.integer({ min: whole.length - 5000, max: whole.length - 1 }));
  for (const changes of fc.sample(fc.array(fc.tuple(place, fc.nat(255)), { minLength: 8 }), {
    seed: 1,
    numRuns: 150,
  })) {
    const bytes = Buffer.from(whole);
    for (const [at, byte] of changes) bytes[at] = byte;
    await read(bytes).catch((error) =>
      expect([error instanceof RowpipeError, error.code]).not.toEqual([true, 'READ_FAILED']),
    );
  }
});

describe('an OpenDocument spreadsheet', () => {
  const ods = (rows: string, parts = {}) =>
    zip({
      mimetype: 'application/vnd.oasis.opendocument.spreadsheet',
      'content.xml': `<office:document-content><office:body><office:spreadsheet><table:table table:name="S">${rows}</table:table></office:spreadsheet></office:body></office:document-content>`,
      ...parts,
    });
  const row = (content: string, rows = 1, columns = 1) =>
    `<table:table-row table:number-rows-repeated="${rows}"><table:table-cell table:number-columns-repeated="${columns}">${content}</table:table-cell></table:table-row>`;

  test('keeps spaces and tabs, and passes over any number of empty cells', async () => {
    const spaced = '<text:p><text:s text:c="2"/>a<text:tab/><text:span>b</text:span></text:p>';
    const bytes = await ods(row('<text:p>h</text:p>') + row(spaced) + row('', 1e6, 1e9));
    expect((await read(bytes)).rows).toEqual([{ h: '  a\tb' }]);
  });

  test.each([
    row('<text:p>x</text:p>', 1e9),
    row('<text:p>x</text:p>', 1, 1e9),
    row('<text:p>x</text:p>', 1e6, 1e4),
    row('<text:p><text:s text:c="2000000000"/></text:p>'),
  ])('cannot repeat its way past the limits: %s', async (rows) => {
    await expect(read(await ods(rows))).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });

  test('is refused when it has a password', async () => {
    const bytes = await ods('', { 'META-INF/manifest.xml': '<m:manifest><m:encryption-data/></m:manifest>' });
    await expect(read(bytes)).rejects.toThrow('is encrypted');
  });
});

describe('an HTML table', () => {
  test('may leave out end tags, and has its footer last', async () => {
    const page = `<table><thead><tr><th>a<th>b<tfoot><tr><td>z<td>9<tbody>
      <tr><td rowspan=2> x\n  <b>y</b> <td>&euro;&nbsp;1<script>no</script><tr><td>p<br>q<tr><td>w<td>&nbsp;</table>`;
    expect((await read(page)).rows).toEqual([
      { a: 'x y', b: '€\u00a01' },
      { a: null, b: 'p\nq' },
      { a: 'w', b: null },
      { a: 'z', b: '9' },
    ]);
  });

  test("has the numbers that Excel notes, in its page's encoding", async () => {
    const page = `<html><meta content="text/html; charset=windows-1250"><style>.xl1\n{mso-number-format:"Short Date";}
      .xl2 {mso-number-format:"\\#\\,\\#\\#0\\.00"}</style><table><tr><td>a<td>b<td>c<td>d
      <tr><td class=xl1 x:num="45351">29.02.24<td class=xl2 x:num="1234.567">1.234,57<td x:num>5<td>Gy\xf5r</table>`;
    expect((await read(Buffer.from(page, 'latin1'))).rows).toEqual([{ a: '2024-02-29', b: 1234.567, c: 5, d: 'Győr' }]);
  });

  test('is found inside a table that lays the page out', async () => {
    const page = '<table><tr><td><table><tr><td>a<td>b<tr><td>1<td>2</table></td><td>Menu</td></tr></table>';
    expect((await read(page)).rows).toEqual([{ a: '1', b: '2' }]);
  });

  test('is not a sign-in form', async () => {
    const page = '<html><table><tr><td>Name<td><input><tr><td>Password<td><input type="password"></table></html>';
    await expect(read(page)).rejects.toThrow('a web page without a table');
  });
});
