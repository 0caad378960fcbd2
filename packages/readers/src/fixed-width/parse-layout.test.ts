import { expect, test } from 'vitest';
import { parseLayout } from './parse-layout.ts';

const columns = [
  { name: 'id', start: 0, width: 3 },
  { name: '2021', start: 3, width: 5 },
];

test.each([
  ['JSON', `\ufeff${JSON.stringify({ columns })}`],
  ['CSV', 'column,start,length\nid,0,3\n2021,3,5\n'],
  ['CSV from a spreadsheet', '\ufeffName;Width;Start;Description\r\n"id"; 3;0;the key\r\n2021;5;3;\r\n;;;\r\n'],
])('a layout may be %s', async (_, text) => {
  expect(await parseLayout(text)).toEqual({ columns });
});

test('lines above a CSV layout give its settings', async () => {
  expect(await parseLayout('# Accounts\n# unit: bytes\n# ragged: true\ncolumn,length,pad\nid,3,0')).toEqual({
    unit: 'bytes',
    ragged: true,
    columns: [{ name: 'id', width: 3, pad: '0' }],
  });
});

test.each([
  ['[{"name":', 'JSON'],
  ['id,0,3', 'column,start,length'],
  ['column,start,lenght\nid,0,3', 'Did you mean "length"?'],
  ['column,start,length\nid,0,three', 'column 1: width must be'],
])('%j is refused, with the name of the file', async (text, cause) => {
  const error = await parseLayout(text, 'layout.txt').catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'INVALID_OPTION', message: expect.stringMatching(/^layout\.txt/) });
  expect(error.message).toContain(cause);
});
