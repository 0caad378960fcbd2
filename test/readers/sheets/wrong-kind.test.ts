import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { checkUnpackedSize } from '@rowpipe/files/disks';
import {
  copy,
  csvReader,
  fileReader,
  fixedWidthReader,
  from,
  inspect,
  jsonReader,
  ndjsonReader,
  xlsxReader,
  xmlReader,
} from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { workspace } from '../../cli/workspace.ts';
import { zip } from '../xlsx/workbooks.ts';

const sample = (name: string) => readFileSync(new URL(`samples/${name}`, import.meta.url));
const noise = (seed: number) => createHash('shake256', { outputLength: 2000 }).update(String(seed)).digest();
const TABLE = 'id,name\n1,a\n2,b\n';

async function copied(name: string, content, options = {}) {
  const here = workspace({ [name]: content });
  const { notices } = await copy(here.path(name), here.path('out.csv'), { options });
  return { text: here.read('out.csv'), codes: notices.map(({ code }) => code) };
}

describe('a file is read as what its bytes are', () => {
  test.each([
    ['a.xls', sample('html-table.xls'), 'html-table'],
    ['a.xls', sample('excel-2003.xls'), 'excel-xml'],
    ['a.xml', sample('excel-2003.xls'), 'excel-xml'],
    ['a.csv', sample('html-table.xls'), 'html-table'],
    ['a.xls', Buffer.from('\ufeffid\tname\r\n1\ta\r\n2\tb\r\n', 'utf16le'), 'csv'],
    ['a.xlsx', TABLE, 'csv'],
    ['a.csv', '[{"id":1,"name":"a"},\n{"id":2,"name":"b"}]', 'json'],
    ['a.csv', '<?xml version="1.0"?>\n<r><i id="1" name="a"/><i id="2" name="b"/></r>', 'xml'],
  ])('%s, case %#', async (name, content, format) => {
    const { text, codes } = await copied(name, content);
    expect([text, codes[0]]).toEqual([TABLE, 'FORMAT_DETECTED']);
    expect(await inspect(workspace({ [name]: content }).path(name))).toMatchObject({ format, rows: 2 });
  });

  test.each(['xlsx', 'xls', 'ods'])('a gzipped .%s that comes as a stream', async (format) => {
    const stream = Readable.from([gzipSync(sample(`twin.${format}`))]);
    expect(await inspect(stream, { options: { sheet: 'Größen' } })).toMatchObject({ format, rows: 4 });
  });

  test.each(['PAR1,PK\n1,2\n', '<TABLE>,<B>\n1,2\n', 'a\x01b,c\n1,2\n'])('%j is a table', async (text) => {
    expect(await from(csvReader(Buffer.from(text), { delimiter: ',' })).count()).toBe(1);
  });
});

describe.each([
  ['csv', csvReader],
  ['json', jsonReader],
  ['ndjson', ndjsonReader],
  ['xml', xmlReader],
  ['txt', (location) => fixedWidthReader(location, { layout: { a: 5 } })],
])('the reader of .%s', (extension, reader) => {
  test.each([
    ['an XLSX workbook', sample('twin.xlsx')],
    ['an old .xls workbook', sample('twin.xls')],
    ['an OpenDocument spreadsheet', sample('twin.ods')],
    ['a Parquet file', Buffer.from('PAR1\x15\x04\x15abc\ndef\n')],
    ['a PDF document', Buffer.from('%PDF-1.7\n1 0 obj\n')],
    ['a web page without a table', sample('sign-in-page.csv')],
  ])('refuses %s by that name', async (name, bytes) => {
    const refusal = { code: 'MALFORMED_INPUT', message: expect.stringContaining(`this is ${name}`) };
    await expect(from(reader(bytes)).toArray()).rejects.toMatchObject(refusal);
    const trickle = Readable.from(bytes.length < 100 ? [...bytes].map((byte) => Buffer.of(byte)) : [bytes]);
    await expect(from(reader(trickle)).toArray()).rejects.toMatchObject(refusal);
  });

  test('is not given a sign-in page or a Word document by copy', async () => {
    await expect(copied(`a.${extension}`, sample('sign-in-page.csv'))).rejects.toThrow('a web page without a table');
    const word = await zip({ '[Content_Types].xml': '<a/>', 'word/document.xml': '<a/>' });
    await expect(copied(`a.${extension}`, word)).rejects.toThrow('a Word document');
  });
});

test('random bytes never become rows, whatever encoding is given', async () => {
  for (let seed = 0; seed < 300; seed++) {
    const reading = from(csvReader(noise(seed), { encoding: seed % 2 ? 'latin1' : undefined })).toArray();
    await expect(reading, `seed ${seed}`).rejects.toThrow('this is binary data');
  }
});

describe('a zip archive', () => {
  const TWO = { 'data/a.csv': TABLE, 'b.json': '[{"x":1}]' };

  test('with one file is read as that file', async () => {
    expect(await from(csvReader(sample('zipped.csv.zip'))).toArray()).toEqual([{ id: '1', name: 'a' }]);
    const bytes = await zip({ 'a.tsv': 'id\tname\n1\ta\n2\tb\n', '__MACOSX/._a.tsv': 'x', '.DS_Store': 'x' });
    expect(await copied('in.zip', bytes)).toEqual({ text: TABLE, codes: [] });
    expect((await inspect(Readable.from([await zip({ 'a.csv.gz': gzipSync(TABLE) })]))).rows).toBe(2);
  });

  test('may hold a workbook', async () => {
    const bytes = await zip({ 'book.ods': sample('twin.ods') });
    expect(await from(xlsxReader(bytes, { sheet: 2 })).count()).toBe(4);
    expect(await inspect(bytes, { options: { sheet: 2 } })).toMatchObject({ format: 'ods', rows: 4 });
  });

  test('with several files needs member', async () => {
    const bytes = await zip(TWO);
    const members = Object.keys(TWO);
    await expect(copied('in.zip', bytes)).rejects.toMatchObject({ code: 'AMBIGUOUS_INPUT', facts: { members } });
    await expect(copied('in.zip', bytes, { member: 'b.jsn' })).rejects.toThrow('Did you mean "b.json"?');
    expect((await copied('in.zip', bytes, { member: 'b.json' })).text).toBe('x\n1\n');
    expect((await copied('in.zip', bytes, { member: 'A.csv' })).text).toBe(TABLE);
  });

  test('is refused when it is cut short or changed', async () => {
    const bytes = await zip({ 'a.csv': TABLE }, { compress: false });
    await expect(copied('in.zip', bytes.subarray(0, 60))).rejects.toThrow('damaged');
    bytes.write('c', bytes.indexOf('2,b') + 2);
    await expect(copied('in.zip', bytes)).rejects.toThrow('checksum');
  });

  test("stays whole for a format that reads a file's bytes", async () => {
    const bytes = await zip(TWO);
    const reader = fileReader(bytes, {}, async function* (file) {
      for await (const chunk of file.bytes()) yield { rows: [{ chunk }] };
    });
    expect(await from(reader).toArray()).toEqual([{ chunk: bytes }]);
  });

  test('like gzip, is refused past maxUnpackedSize', async () => {
    const long = '{"a":1}\n'.repeat(1000);
    for (const bytes of [await zip({ 'a.ndjson': long }), gzipSync(long), await zip({ 'a.gz': gzipSync(long) })]) {
      const count = (maxUnpackedSize) => from(ndjsonReader(bytes, { maxUnpackedSize })).count();
      await expect(count(7999)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
      expect(await count(8000)).toBe(1000);
    }
    const check = (maxUnpackedSize) => checkUnpackedSize(sample('twin.xlsx'), { maxUnpackedSize });
    await expect(check(20_000)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    await check(200_000);
  });
});
