import { xlsxReader } from '@rowpipe/readers/xlsx';
import { describe, expect, test } from 'vitest';
import { read } from '../../support/table-runs.ts';
import { workbook } from './workbooks.ts';

async function readCells(cells, description = {}, options = {}) {
  const rows = [['n', 'value'], ...cells.map((cell, index) => [index, cell])];
  const result = await read(xlsxReader(await workbook({ rows, ...description }), options));
  return { ...result, values: result.rows.map(({ value }) => value), errors: result.rejects.map((row) => row._error) };
}

const formatted = (format, stored, settings) =>
  readCells([`<c s="1"><v>${stored}</v></c>`], { formats: [format], settings });

describe('strings', () => {
  test('shared, rich and inline strings are read without their phonetic runs', async () => {
    const rich = '<r><rPr><b/></rPr><t>東</t></r>\n <r><t xml:space="preserve">京 </t></r><rPh><t>トウキョウ</t></rPh>';
    const cells = ['<c t="s"><v>0</v></c>', '<c t="s"><v>1</v></c>', `<c t="inlineStr"><is>${rich}</is></c>`];
    const { values } = await readCells(cells, { strings: ['<t>a &amp; b</t>', rich] });
    expect(values).toEqual(['a & b', '東京 ', '東京 ']);
  });

  test('escapes are undone once, and line ends in the XML count as line feeds', async () => {
    const strings = [
      '<t>a_x000D_\r\nb</t>',
      '<t>_x005F_x000D_</t>',
      '<t>&#13;&#x1F600;</t>',
      '<t><![CDATA[<&>]]></t>',
      '<t/>',
    ];
    const { values } = await readCells(
      strings.map((_, at) => `<c t="s"><v>${at}</v></c>`),
      { strings },
    );
    expect(values).toEqual(['a\r\nb', '_x000D_', '\r😀', '<&>', '']);
  });

  test('each of thousands of shared strings, short or long, is found by its number', async () => {
    const texts = Array.from({ length: 3072 }, (_, at) =>
      at % 1000 === 7 ? `${at}`.repeat(5000) : 'é'.repeat(at % 3) + (at % 5 ? at : ''),
    );
    const cells = [...texts, 'missing'].map((_, at) => `<c t="s"><v>${at}</v></c>`);
    const { values, errors } = await readCells(cells, { strings: texts.map((text) => `<t>${text}</t>`) });
    expect(values).toEqual(texts);
    expect(errors).toEqual(['value: "3072" is the number of a shared string that is missing']);
  });

  test('text that looks like something else stays text', async () => {
    expect((await readCells(['00412', '88e1', 'NA', '#N/A', 'TRUE'])).values).toEqual([
      '00412',
      '88e1',
      'NA',
      '#N/A',
      'TRUE',
    ]);
  });
});

describe('numbers', () => {
  test.each([
    ['0.30000000000000004', 0.3],
    ['1.1000000000000001', 1.1],
    ['1.234', 1.234],
    ['-7.0000000000000007E-2', -0.07],
    ['123456789012345', 123456789012345],
    ['1.2345678901234501E+17', 123456789012345000n],
    ['123456789012345678', 123456789012345678n],
    ['1.7976931348623157E+308', Number.MAX_VALUE],
  ])('the stored %s is %s', async (stored, value) => {
    expect((await formatted(0, stored)).values).toEqual([value]);
  });

  test.each([
    ['00000', 412, '00412'],
    ['00000', 1234567, '1234567'],
    ['000\\-00\\-0000', 12345678, '012-34-5678'],
    ['000"."000"."000\\-00', 1234567890, '012.345.678-90'],
    ['000\\.000', 12345, 12345],
    ['00000', 4.5, 4.5],
    ['000.00', 4, 4],
    ['0%', 0.25, 0.25],
    ['#,##0.00 "days"', 1234.567, 1234.567],
    ['0.0 m', 12, 12],
    ['[Red]General', 12, 12],
    ['0.00E+00', 12, 12],
    ['_-[$€-407]\\ * #,##0_-;[Red]\\-0', 12, 12],
  ])('under the format %s, %s is %j', async (format, stored, value) => {
    expect((await formatted(format, stored)).values).toEqual([value]);
  });

  test('booleans keep their type', async () => {
    expect((await readCells(['<c t="b"><v>1</v></c>', '<c t="b"><v>0</v></c>'])).values).toEqual([true, false]);
  });

  test('a number cell with something else in it is rejected', async () => {
    const { errors } = await readCells(['<c><v>0x10</v></c>', '<c><v>1,5</v></c>', '<c><v> </v></c>']);
    expect(errors).toEqual(Array(3).fill(expect.stringContaining('is not a number')));
  });
});

describe('dates and times', () => {
  test.each([
    [14, 44291, '2021-04-05'],
    [31, 44291, '2021-04-05'],
    ['[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy', 44291, '2021-04-05'],
    ['mmm', 44291, '2021-04-05'],
    [14, 44291.5, '2021-04-05T12:00:00'],
    [22, 44291, '2021-04-05T00:00:00'],
    [22, '44291.604166666664', '2021-04-05T14:30:00'],
    [22, '44291.99999999999', '2021-04-06T00:00:00'],
    ['yyyy-mm-dd hh:mm:ss.000', 44291 + 1.5 / 86400, '2021-04-05T00:00:01.500'],
    ['yyyy-mm-dd"T"hh:mm:ss"Z"', 44291.5, '2021-04-05T12:00:00Z'],
    ['h:mm AM/PM', 0.75, '18:00:00'],
    [21, 0, '00:00:00'],
    [21, 44291.5, '2021-04-05T12:00:00'],
    [20, 1.5, '36:00:00'],
    ['[h]:mm', 100.25, '2406:00:00'],
    [46, -0.5, '-12:00:00'],
    [14, 1, '1900-01-01'],
    [14, 59, '1900-02-28'],
    [14, 61, '1900-03-01'],
    [14, 2958465, '9999-12-31'],
  ])('under the format %s, %s is %s', async (format, stored, value) => {
    expect((await formatted(format, stored)).values).toEqual([value]);
  });

  test.each([60, 0, -1, 2958466, 1e300])('the date %s, which no calendar has, is rejected', async (stored) => {
    expect((await formatted(14, stored)).errors).toEqual([expect.stringContaining('no day of the calendar')]);
  });

  test('a workbook may count from 1904', async () => {
    const settings = '<workbookPr date1904="1"/><extLst><ext><x15:workbookPr chartTrackingRefBase="1"/></ext></extLst>';
    expect((await formatted(14, 0, settings)).values).toEqual(['1904-01-01']);
    expect((await formatted(14, 42829, settings)).values).toEqual(['2021-04-05']);
  });

  test.each([
    [14, '2021-04-05T00:00:00', '2021-04-05'],
    [14, '1850-04-05', '1850-04-05'],
    [22, '2021-04-05T14:29:59.99999979045242400', '2021-04-05T14:30:00'],
    [22, '2021-04-05T23:59:59.9999997', '2021-04-06T00:00:00'],
    [21, '14:30:00.00000000000000000', '14:30:00'],
    [46, 'PT36H5M', '36:05:00'],
  ])('under the format %s, the ISO cell %s is %s', async (format, stored, value) => {
    expect((await readCells([`<c s="1" t="d"><v>${stored}</v></c>`], { formats: [format] })).values).toEqual([value]);
  });
});

describe('formulas', () => {
  test('a formula gives its stored result', async () => {
    const { values, notices } = await readCells([
      '<c><f>1+1</f><v>2</v></c>',
      '<c t="str"><f t="shared" si="0"/><v>a</v></c>',
      '<c t="str"><f>""</f><v></v></c>',
    ]);
    expect(values).toEqual([2, 'a', '']);
    expect(notices).toEqual([]);
  });

  test('a formula without a result, or an error, rejects its row', async () => {
    const { rows, rejects } = await readCells([
      '<c><f>A1&amp;B1</f></c>',
      '<c><f>A1</f><v/></c>',
      '<c t="e"><v>#DIV/0!</v></c>',
    ]);
    expect(rows).toEqual([]);
    expect(rejects).toEqual([
      { n: 0, value: '=A1&B1', _line: 2, _error: expect.stringContaining('without a stored result') },
      { n: 1, value: '=A1', _line: 3, _error: expect.stringContaining('without a stored result') },
      { n: 2, value: '#DIV/0!', _line: 4, _error: expect.stringContaining('is an error cell') },
    ]);
  });

  test('nullTokens makes chosen errors and texts null', async () => {
    const cells = ['<c t="e"><v>#N/A</v></c>', 'NULL', '<c t="e"><v>#REF!</v></c>'];
    const { values, errors } = await readCells(cells, {}, { nullTokens: ['#N/A', 'NULL'] });
    expect(values).toEqual([null, null]);
    expect(errors).toHaveLength(1);
  });

  test('results that may be placeholders come with a notice', async () => {
    const { notices } = await readCells(['<c><f>1+1</f><v>0</v></c>'], { settings: '<calcPr fullCalcOnLoad="1"/>' });
    expect(notices).toEqual([expect.stringContaining('may never have been calculated')]);
  });
});
