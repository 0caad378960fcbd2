import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { from } from '@rowpipe/core';
import { csvReader } from '@rowpipe/readers/csv';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../support/files.ts';
import { inChunks, read, rowsOf } from './support.ts';

const noticed = (words, lines) => expect.objectContaining({ message: expect.stringContaining(words), lines });

describe('values', () => {
  it('keeps every cell as the text that it is', async () => {
    const cells = ['123456789012345678', '00412', '88e1', 'NA', '0', 'true', ' a '];
    expect(await rowsOf(`v,w\n${cells.map((cell) => `${cell},x\n`).join('')}`)).toEqual(
      cells.map((v) => ({ v, w: 'x' })),
    );
  });

  it.each([',', '::'])('tells null from empty text, and a null token from quoted text, with %s', async (delimiter) => {
    const text = 'a,NULL,c,d\n,"",NULL,"NULL"\n'.replaceAll(',', delimiter);
    expect(await rowsOf(text, { delimiter, nullTokens: ['NULL'] })).toEqual([
      { a: null, NULL: '', c: null, d: 'NULL' },
    ]);
  });

  it.each([',', '::'])('does not take a row of null tokens for an empty one, with %s', async (delimiter) => {
    const text = 'a,b\n1,2\nNULL,NULL\n,\n'.replaceAll(',', delimiter);
    expect(await rowsOf(text, { delimiter, nullTokens: ['NULL'] })).toEqual([
      { a: '1', b: '2' },
      { a: null, b: null },
    ]);
  });

  it('reads an empty line of a one-column file as null', async () => {
    expect(await rowsOf('a\n\n1\n""\n\n')).toEqual([{ a: null }, { a: '1' }, { a: '' }, { a: null }]);
    expect(await rowsOf('\n1\n', { header: false })).toEqual([{ column_1: null }, { column_1: '1' }]);
  });

  it('takes __proto__ for an ordinary name', async () => {
    const [row] = await rowsOf('__proto__,constructor\n1,2\n');
    expect(Object.entries(row)).toEqual([
      ['__proto__', '1'],
      ['constructor', '2'],
    ]);
    expect(Object.getPrototypeOf(row)).toBe(Object.prototype);
  });

  it('reads 200 columns', async () => {
    const names = Array.from({ length: 200 }, (_, index) => `c${index}`);
    const row = names.map((name) => `${name}!`).join();
    const wanted = Object.fromEntries(names.map((name) => [name, `${name}!`]));
    expect(await rowsOf(`${names.join()}\n${row}\n${row}\n`)).toEqual([wanted, wanted]);
  });

  it('rejects a cell over its maximum length, counted in characters', async () => {
    const { rows, rejects } = await read('a,b\n😀😀,x\nabc,y\n', { maxLengths: { a: 2 } });
    expect(rows).toEqual([{ a: '😀😀', b: 'x' }]);
    expect(rejects).toEqual([{ line: 3, reason: 'is longer than 2 characters' }]);
    await expect(read('name\n', { maxLengths: { nane: 1 } })).rejects.toThrow('Did you mean "name"?');
  });
});

describe('lines', () => {
  it.each([',', '::'])('counts comments, empty lines and line ends inside cells, with %s', async (delimiter) => {
    const text = '# top\na,b\r\n1,"x\r\ny\nz"\n\n# "note\r2,#\n3,4'.replaceAll(',', delimiter);
    const { rows, lines } = await read(text, { delimiter, comment: '#' });
    expect(rows.map(({ b }) => b)).toEqual(['x\r\ny\nz', '#', '4']);
    expect(lines).toEqual([3, 8, 9]);
  });

  it('ends rows only at lineEnd, if that is given', async () => {
    expect(await rowsOf('a,b\n1\r1,2\n', { lineEnd: '\n' })).toEqual([{ a: '1\r1', b: '2' }]);
  });

  it('leaves out rows of nothing but delimiters, with a notice, or keeps them on request', async () => {
    expect(await read('a,b\n,\n1,2\n')).toMatchObject({ lines: [3], notices: [noticed('emptyRows', [2])] });
    expect(await rowsOf('a,b\n,\n\n', { emptyRows: 'keep' })).toEqual([{ a: null, b: null }]);
  });
});

describe('rows that do not match the header', () => {
  it('pads a short row and notices its line', async () => {
    const { rows, notices } = await read('a,b,c\n1,2,3\n4\n');
    expect(rows[1]).toEqual({ a: '4', b: null, c: null });
    expect(notices).toEqual([noticed('padded', [3])]);
  });

  it('rejects a long row with its line and its surplus, even an empty one', async () => {
    const { lines, rejects } = await read('a,b\n1,2\n3,4,"x,y",z\n,5,\n6,7\n');
    expect(lines).toEqual([2, 5]);
    expect(rejects).toEqual([
      { line: 3, reason: 'the row has 4 cells for 2 columns; the surplus is "x,y", "z"' },
      { line: 4, reason: 'the row has 3 cells for 2 columns; the surplus is ""' },
    ]);
  });

  it('cuts a long row on request', async () => {
    expect(await read('a,b\n1,2,3\n', { longRows: 'cut' })).toMatchObject({
      rows: [{ a: '1', b: '2' }],
      notices: [noticed('was cut', [2])],
    });
  });

  it('rejects a late value in a column that was left out as empty', async () => {
    const { columns, rejects } = await read(`a,b,\n${'1,2,\n'.repeat(200)}3,4,5\n`);
    expect(columns).toEqual(['a', 'b']);
    expect(rejects).toEqual([{ line: 202, reason: expect.stringContaining('"5"') }]);
  });

  it('notices a last row that looks like a total', async () => {
    expect((await read('a,b\nx,2\nTotal,2\n')).notices).toEqual([noticed('a total', [3])]);
  });

  it('notices a row that repeats the header', async () => {
    expect((await read('a,b\n1,2\na,b\n')).notices).toEqual([noticed('repeats the header', [3])]);
  });
});

describe.each([',', '::'])('quotes, with %s', (delimiter) => {
  const readWith = (text, options = {}) => read(text.replaceAll(',', delimiter), { delimiter, ...options });

  it('keeps stray quotes in cells that are not quoted', async () => {
    const { rows, notices } = await readWith('a,b\n5" nail,"Big" Joe\n');
    expect(rows).toEqual([{ a: '5" nail', b: '"Big" Joe' }]);
    expect(notices).toEqual([noticed('kept its quotes', [2])]);
  });

  it('finds no fault with a good cell that starts with a quote', async () => {
    expect(await readWith('a,b\n"""x\ny"" z",1\n')).toMatchObject({ rows: [{ a: '"x\ny" z', b: '1' }], notices: [] });
  });

  it('fails at the line where an unclosed quote opened', async () => {
    await expect(readWith('a,b\n1,2\n"x\ny","3\n4,5\n')).rejects.toMatchObject({ code: 'MALFORMED_INPUT', line: 4 });
    await expect(readWith('a,b\n1,"cut sho')).rejects.toMatchObject({ code: 'MALFORMED_INPUT', line: 2 });
  });

  it('rejects a row whose quote is closed in the middle of another cell', async () => {
    const { lines, rejects } = await readWith('a,b\n"1,"x"\n2,y\n');
    expect([lines, rejects.map(({ line }) => line)]).toEqual([[3], [2]]);
  });

  it('gives up on an unclosed quote within the record limit', async () => {
    let sent = 0;
    async function* endless() {
      yield `a${delimiter}b\n1${delimiter}"`;
      for (; ; sent++) yield 'more\n'.repeat(200);
    }
    const reading = read(endless(), { delimiter, maxRecordSize: 10_000 });
    await expect(reading).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED', line: 2 });
    expect(sent).toBeLessThan(100);
  });

  it('refuses a row with too many columns', async () => {
    const reading = readWith(`a,b\n${','.repeat(50)}\n`, { maxColumns: 10 });
    await expect(reading).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED', line: 2 });
  });
});

describe('a quote that a later line seems to close', () => {
  it('costs only its own row', async () => {
    expect(await read('a,b\n1,"x\n2,"y"\n3,z\n')).toMatchObject({
      lines: [3, 4],
      rejects: [{ line: 2 }],
    });
  });

  it('does not turn the rest of its cell into rows', async () => {
    const { lines, rejects } = await read('a,b\n1,"one\ntwo\nsaid "hi", ok"\n2,y\n');
    expect([lines, rejects.map(({ line }) => line)]).toEqual([[5], [2, 3, 4]]);
  });
});

describe('other dialects', () => {
  it('reads another quote, an escape, or no quotes at all', async () => {
    expect(await rowsOf("a,b\n'x,''y',2\n", { quote: "'" })).toEqual([{ a: "x,'y", b: '2' }]);
    expect(await rowsOf('a,b\n"x\\"y",2\n', { escape: '\\' })).toEqual([{ a: 'x"y', b: '2' }]);
    expect(await rowsOf('a,b\n"x,y"\n', { quote: false })).toEqual([{ a: '"x', b: 'y"' }]);
  });

  it('reads a record far longer than a chunk', async () => {
    const cell = 'line\n'.repeat(200_000);
    const { rows, lines } = await read(inChunks(`a,b\n1,"${cell}"\n2,x\n`, [4096]));
    expect(rows[0].b === cell).toBe(true);
    expect(lines).toEqual([2, 200_003]);
  });
});

describe('files', () => {
  function folderWith(files) {
    const folder = scratch();
    for (const [name, data] of Object.entries(files)) writeFileSync(join(folder, name), data);
    return folder;
  }

  it('describes the columns of a header-only file, and finds no rows in an empty one', async () => {
    expect(await read('a,b\n')).toMatchObject({ columns: ['a', 'b'], rows: [] });
    expect(await read('')).toMatchObject({ columns: [], rows: [] });
    expect(await read('\ufeff\n\n')).toMatchObject({ columns: [], rows: [] });
  });

  it('reads a .tsv file, packed or not, by its tabs', async () => {
    const folder = folderWith({ 'a.tsv.gz': gzipSync('a,b,c\td\n1,2,3\t4\n') });
    expect(await from(csvReader(join(folder, 'a.tsv.gz'))).toArray()).toEqual([{ 'a,b,c': '1,2,3', d: '4' }]);
  });

  it('reads each file of a glob by its own header and dialect', async () => {
    const folder = folderWith({ '0.csv': '', '1.csv': 'a,b\n1,2\n', '2.csv': 'B;a\n4;3\n', '3.csv': 'b\n6\n' });
    expect(await from(csvReader(join(folder, '*.csv'))).toArray()).toEqual([
      { a: '1', b: '2' },
      { a: '3', b: '4' },
      { b: '6' },
    ]);
  });

  it('refuses a later file with a column that the first lacks', async () => {
    const folder = folderWith({ '1.csv': 'a,b\n1,2\n', '2.csv': 'a,c\n3,4\n' });
    await expect(from(csvReader(join(folder, '*.csv'))).count()).rejects.toThrow(
      /2\.csv, line 1: .*"c" is not in .*1\.csv/,
    );
  });

  it('checks its options at once', () => {
    expect(() => csvReader('a.csv', { delimeter: ';' })).toThrow('Did you mean "delimiter"?');
    expect(() => csvReader('a.csv', { delimiter: '"' })).toThrow('must not hold the quote');
    expect(() => csvReader('a.csv', { columns: ['a', 'a'] })).toThrow('different names');
  });
});

describe('streams', () => {
  it('gives the first row of a stream that then stalls', async () => {
    async function* stalling() {
      yield 'a;b\n1;é\n';
      await new Promise(() => {});
    }
    expect(await from(csvReader(stalling())).first()).toEqual({ a: '1', b: 'é' });
  });

  it('reads little for the first row, and closes the source', async () => {
    let sent = 0;
    let closed = false;
    async function* endless() {
      try {
        for (yield 'a,b\n'; ; sent++) yield '1,2\n';
      } finally {
        closed = true;
      }
    }
    await from(csvReader(endless())).first();
    expect(sent).toBeLessThan(20_000);
    expect(closed).toBe(true);
  });
});

it('trims white space of any kind around quoted cells, and keeps a stray quote as it does untrimmed', async () => {
  const { rows, notices } = await read('a,b\n\u00a0"x " \u00a0,\ty \n "Big" Joe , \n', { trim: true });
  expect(rows).toEqual([
    { a: 'x ', b: 'y' },
    { a: '"Big" Joe', b: null },
  ]);
  expect(notices).toMatchObject([{ code: 'STRAY_QUOTE', lines: [3] }]);
});
