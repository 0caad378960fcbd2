import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Decimal, from, JsonScalar, rejectRow } from '@rowpipe/core';
import { csvReader } from '@rowpipe/readers/csv';
import { csvSaver } from '@rowpipe/savers/csv';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { collecting, declaring, rowsOf, textOf, write } from '../../readers/csv/support.ts';
import { scratch } from '../../support/files.ts';

describe('cells', () => {
  it('writes every kind of value exactly', async () => {
    const values = [2n ** 63n, new Decimal('1.10'), -1.5, true, new Date(0), Buffer.of(1, 255), new JsonScalar(null)];
    expect(await textOf([{ ...values }], { header: false })).toBe(
      '9223372036854775808,1.10,-1.5,true,1970-01-01T00:00:00.000Z,\\x01ff,null\n',
    );
  });

  it('tells null from empty text, and a null token from text that equals it', async () => {
    const rows = [{ a: null, b: '', c: 'NULL' }];
    expect(await textOf(rows)).toBe('a,b,c\n,"",NULL\n');
    expect(await textOf(rows, { nullToken: 'NULL' })).toBe('a,b,c\nNULL,"","NULL"\n');
    expect(await textOf(rows, { quoteAll: true, lineEnd: '\r\n' })).toBe('"a","b","c"\r\n,"","NULL"\r\n');
  });

  it('escapes formulas, with a notice, but not numbers or phone numbers', async () => {
    const risky = ['=1+1', '@SUM(A1)', '+cmd|x', '-2+3', '\tx', "'=kept"];
    const safe = ['-12.50', '+1 (555) 010-2030', '-1e5', '-', "'quoted'"];
    const rows = [...risky, ...safe].map((v) => ({ v, w: '1' }));
    const { text, report } = await write(rows, { header: false });
    expect(text).toBe([...risky.map((v) => `'${v}`), ...safe].map((v) => `${v},1\n`).join(''));
    expect(report.notices).toMatchObject([{ count: risky.length }]);
    expect(await rowsOf(await textOf(rows))).toEqual(rows);
    expect(await textOf([{ v: '=1' }], { escapeFormulas: false })).toBe('v\n=1\n');
    expect(await rowsOf("v\n'=1\n", { escapeFormulas: false })).toEqual([{ v: "'=1" }]);
  });

  it('rejects a row that is too long, or that no cell can hold', async () => {
    const rows = [{ a: 'abc' }, { a: () => {} }, { a: new Date(Number.NaN) }, { a: '\ud800' }, { a: 'ok' }];
    const { text, report } = await write(rows, { maxLengths: { a: 2 } }, { maxErrors: 4 });
    expect([text, report.rejected]).toEqual(['a\nok\n', 4]);
  });
});

describe('columns', () => {
  it('come from the shape, also without rows', async () => {
    expect(await textOf(declaring(['b', 'a'], []))).toBe('b,a\n');
    expect(await textOf(declaring(['b', 'a'], [{ a: 1, b: 2 }, { a: 3 }]))).toBe('b,a\n2,1\n,3\n');
    expect(await textOf([])).toBe('');
  });

  it('are dotted for nested objects, while lists and json columns are one cell', async () => {
    const row = { id: 1, at: { city: 'Oslo', geo: { lat: 1 } }, tags: ['a', 2n], doc: { x: 1 }, none: {} };
    const columns = ['id', 'at', 'tags', { name: 'doc', type: { kind: 'json' } }, 'none'];
    expect(await textOf(declaring(columns, [{ id: 0, at: null }, row]))).toBe(
      'id,at.city,at.geo.lat,tags,doc,none\n0,,,,,\n1,Oslo,1,"[""a"",2]","{""x"":1}",{}\n',
    );
  });

  it.each([7, 5000])('include a key that first appears late, in batches of %i', async (batchSize) => {
    const rows = [...Array.from({ length: 2100 }, (_, id) => ({ id, at: { a: 1n } })), { id: 'z', at: { b: 2 } }];
    const wanted = `id,at.a,at.b\n${rows
      .slice(0, -1)
      .map(({ id }) => `${id},1,\n`)
      .join('')}z,,2\n`;
    expect(await textOf(rows, {}, { batchSize })).toBe(wanted);
    expect(await textOf(declaring(['id', 'at'], rows), {}, { batchSize })).toBe(wanted);
  });

  it.each([1, 5000])('hold as JSON an object that comes after the header, in batches of %i', async (batchSize) => {
    const { text, report } = await write(declaring(['a'], [{ a: 1 }, { a: { b: 2 } }]), {}, { batchSize });
    expect(text).toBe('a\n1\n"{""b"":2}"\n');
    expect(report.notices[0].message).toContain('JSON');
  });

  it('can be chosen, by dotted names too', async () => {
    expect(await textOf([{ a: 1, b: { c: 2 }, d: 3 }], { columns: ['b.c', 'a', 'z'] })).toBe('b.c,a,z\n2,1,\n');
    await expect(write(declaring(['name'], []), { columns: ['nane'] })).rejects.toThrow('Did you mean "name"?');
  });

  it('never let one value replace another, nor drop a field that the shape did not name', async () => {
    await expect(write([{ 'a.b': 1, a: { b: 2 } }])).rejects.toThrow('both a field and a nested value');
    await expect(write(declaring(['a'], [{ a: 1 }, { a: 1, z: 2 }]))).rejects.toMatchObject({ field: 'z' });
  });

  it('are made for rows that are lists, single values or instances', async () => {
    class Point {
      x = 1;
    }
    expect(await textOf([['a', 1]])).toBe('column_1,column_2\na,1\n');
    expect(await textOf(from([{ a: 'x' }]).column('a'))).toBe('value\nx\n');
    expect(await textOf([new Point()])).toBe('x\n1\n');
  });
});

describe('encodings', () => {
  it('writes code pages and marks', async () => {
    expect((await write([{ é: '€' }], { encoding: 'windows-1252' })).bytes).toEqual(Buffer.of(0xe9, 10, 0x80, 10));
    expect(await textOf([{ a: 1 }], { bom: true })).toBe('\ufeffa\n1\n');
    const { bytes } = await write([{ a: '😀' }, { a: 2 }], { encoding: 'utf-16', columns: ['a'] }, { batchSize: 1 });
    expect(bytes.toString('utf16le')).toBe('\ufeffa\n😀\n2\n');
  });

  it('rejects a row with a character that the encoding lacks', async () => {
    await expect(write([{ a: 'Łódź' }], { encoding: 'latin1' })).rejects.toThrow(/a: "Łódź" .* \(U\+0141\)/);
    await expect(write([], { encoding: 'latin1', bom: true })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
    await expect(write([], { encoding: 'klingon' })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  });
});

describe('files', () => {
  async function appended(existing, source, options = {}) {
    const path = join(scratch(), 'out.csv');
    writeFileSync(path, existing);
    await from(source).to(csvSaver(path, { append: true, ...options }));
    return readFileSync(path);
  }

  it('writes tabs to a .tsv file', async () => {
    const path = join(scratch(), 'out.tsv');
    await from([{ a: '1,5', b: 2 }]).to(csvSaver(path));
    expect(readFileSync(path, 'utf8')).toBe('a\tb\n1,5\t2\n');
  });

  it('leaves nothing after a failure or a dry run', async () => {
    const folder = scratch();
    const saver = csvSaver(join(folder, 'out.csv'));
    await expect(from([{ a: 1 }, { a: '\ud800' }]).to(saver, { batchSize: 1 })).rejects.toThrow('U+D800');
    expect(await from([{ a: 1 }]).to(saver, { dryRun: true })).toMatchObject({ inserted: 1 });
    expect(readdirSync(folder)).toEqual([]);
  });

  it('does not count rows that never reached a stream', async () => {
    const failing = write([{ a: 1 }, { a: '\ud800' }], {}, { batchSize: 1 });
    await expect(failing).rejects.toMatchObject({ report: { inserted: 0 } });
  });

  it('appends in the order, delimiter and line ends of the existing file', async () => {
    const bytes = await appended('B;at.x;a;c\r\n1;2;3;4', [{ a: 5, b: 6, at: { x: 7 } }]);
    expect(bytes.toString()).toBe('B;at.x;a;c\r\n1;2;3;4\r\n6;7;5;\r\n');
    expect((await appended('', [{ a: 1 }])).toString()).toBe('a\n1\n');
    expect((await appended('b,a\n', [{ a: 1, b: 2, c: 3 }], { columns: ['a'] })).toString()).toBe('b,a\n,1\n');
  });

  it('appends in the encoding of the existing file, or asks for it', async () => {
    const bytes = await appended(Buffer.from('\ufeffa\n1\n', 'utf16le'), [{ a: 'é' }]);
    expect(bytes.toString('utf16le')).toBe('\ufeffa\n1\né\n');
    await expect(appended(iconv.encode('a\né\n', 'latin1'), [{ a: 1 }])).rejects.toThrow('Set encoding');
  });

  it('adds no empty line to a long UTF-16 file', async () => {
    const before = `\ufeffa\n${'1\n'.repeat(20_000)}`;
    expect((await appended(Buffer.from(before, 'utf16le'), [{ a: 2 }])).toString('utf16le').slice(-5)).toBe('\n1\n2\n');
  });

  it('refuses to append a field that the header lacks', async () => {
    await expect(appended('a,b\n', [{ a: 1, z: 2 }])).rejects.toMatchObject({ code: 'COLUMN_MISMATCH', field: 'z' });
    await expect(appended('a,b\n', declaring(['z'], []))).rejects.toMatchObject({ code: 'COLUMN_MISMATCH' });
  });
});

describe('as the rejects saver', () => {
  const refuseAll = () => {
    throw rejectRow('is "bad", très');
  };

  it.each(['utf-8', 'ascii'])('takes any row, in %s', async (encoding) => {
    const loop = { name: 'loop' };
    loop.self = loop;
    const rows = [
      { a: 'x\ud800', '\udc00é': 1 },
      { a: () => {}, b: Symbol('s'), c: new Date(Number.NaN), d: [Number.NaN], e: new Map([[1, 2]]) },
      { 'a.b': 1, a: { b: 2 } },
      loop,
      'bare',
    ];
    const { stream, bytes } = collecting();
    await from(rows)
      .map(refuseAll)
      .count({ rejects: csvSaver(stream, { encoding }) });
    const back = await from(csvReader(bytes())).toArray();
    expect(back.map(({ _line }) => _line)).toEqual(['1', '2', '3', '4', '5']);
    expect(back[0].a).toBe('x\\u{d800}');
    expect(Object.keys(back[0]).slice(-2)).toEqual(['_line', '_error']);
  });

  it('writes a file that can be fed back', async () => {
    const folder = scratch();
    const [rejects, out] = [join(folder, 'rejects.csv'), join(folder, 'out.csv')];
    await from(csvReader(Buffer.from('a;b\n=1;""\n1;2;3\n')))
      .map(refuseAll)
      .count({ rejects: csvSaver(rejects) });
    expect(readFileSync(rejects, 'utf8')).toContain('the surplus is ""3""');
    await from(csvReader(rejects)).to(csvSaver(out));
    expect(await from(csvReader(out)).toArray()).toEqual([
      { a: '=1', b: '' },
      { a: '1', b: '2' },
    ]);
  });
});
