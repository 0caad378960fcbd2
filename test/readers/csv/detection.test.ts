import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { inChunks, read, rowsOf } from './support.ts';

const ROWS = [
  { name: 'Chloé', price: '1,5', note: 'a|b' },
  { name: 'Ada; B', price: '2', note: 'two\nlines' },
];
const table = (delimiter, lineEnd = '\n') =>
  [Object.keys(ROWS[0]), ...ROWS.map(Object.values)]
    .map((cells) => cells.map((cell) => (cell.includes(delimiter) || cell.includes('\n') ? `"${cell}"` : cell)))
    .map((cells) => cells.join(delimiter) + lineEnd)
    .join('');

const SAVED_AS = {
  semicolons: table(';'),
  tabs: table('\t'),
  pipes: table('|'),
  CRLF: table(',', '\r\n'),
  CR: table(',', '\r'),
  'no last line end': table(',').trimEnd(),
  'a byte-order mark before a quote': `\ufeff${table(',').replace('name', '"name"')}`,
  'a sep= line': `sep=^\r\n${table('^')}`,
  'a title': `Prices of March\n${table(';')}`,
  'a title with commas in it': `Prices, net, of March\n\n${table(';')}`,
  'a padded title': `Prices;;\n;;\n${table(';')}`,
  'lines of metadata': `Exported:,2026-01-31\n# Source: shop\n${table(',')}`,
  'empty rows': `\n\n${table(',', '\n\n')},,\n  \n`,
  'empty columns at the right': table(',', ',,\n'),
  'a delimiter after each data row': table(',', ',\n').replace('note,', 'note'),
  'spaces around the names': table(',').replace('name,price', 'name ,\u00a0price'),
  'a space after each comma': 'name, price, note\nChloé, "1,5", a|b\nAda; B, 2, "two\nlines"\n',
  'windows-1252': iconv.encode(table(';'), 'windows-1252'),
  'UTF-16LE with a mark': iconv.encode(`\ufeff${table('\t', '\r\n')}`, 'utf-16le'),
  'UTF-16BE without one': iconv.encode(table(','), 'utf-16be'),
};

describe('an ordinary file', () => {
  it.each(Object.keys(SAVED_AS))('reads the same with %s, whole or a byte at a time', async (form) => {
    const whole = await read(Buffer.from(SAVED_AS[form]));
    expect(whole).toMatchObject({ rows: ROWS, rejects: [], columns: ['name', 'price', 'note'] });
    expect(await read(inChunks(SAVED_AS[form], [1]))).toEqual(whole);
  });

  it('has no notice if it is plain, and one for each thing detected', async () => {
    expect((await read(table(','))).notices).toEqual([]);
    const { notices } = await read(iconv.encode(`Prices of March\n${table(';')}`, 'latin1'));
    expect(notices.map(({ message }) => /set (\w+)/.exec(message)[1])).toEqual([
      'encoding',
      'delimiter',
      'headerOffset',
    ]);
  });
});

describe('the dialect', () => {
  it('is an error that names the option when two delimiters fit equally', async () => {
    await expect(read('a,b;c\n1,2;3\n')).rejects.toMatchObject({ code: 'AMBIGUOUS_INPUT', hint: 'Set delimiter.' });
    expect(await rowsOf('a,b;c\n1,2;3\n', { delimiter: ';' })).toEqual([{ 'a,b': '1,2', c: '3' }]);
  });

  it('is not misled by decimal commas or lists in a file without a header', async () => {
    expect(await rowsOf('1,5;2,5\n3,5;4,5\n', { header: false })).toHaveProperty('0.column_2', '2,5');
    expect(await rowsOf('1,a|b|c\n2,d|e|f\n', { header: false })).toHaveProperty('0.column_2', 'a|b|c');
  });

  it('leaves one column of lists or names whole', async () => {
    expect(await rowsOf('tags\na|b\nc|d\n')).toEqual([{ tags: 'a|b' }, { tags: 'c|d' }]);
    expect((await read('Full name\nSmith, John\nDoe, Jane\n')).rejects).toHaveLength(2);
  });

  it('has backslash escapes or single quotes where only those make the rows fit', async () => {
    expect(await rowsOf('a,b\n"48\\", round",1\n')).toEqual([{ a: '48", round', b: '1' }]);
    expect(await rowsOf("a,b\n1,'x,y'\n")).toEqual([{ a: '1', b: 'x,y' }]);
    expect(await rowsOf('a,b\n\'x\',"C:\\"\n')).toEqual([{ a: "'x'", b: 'C:\\' }]);
  });

  it('is found past more comments than a sample holds', async () => {
    expect(await rowsOf(`${'# note\n'.repeat(500)}a;b\n1;2\n`, { comment: '#' })).toEqual([{ a: '1', b: '2' }]);
  });
});

describe('the header', () => {
  it('follows headerOffset lines, whatever they hold', async () => {
    const text = 'sep=;\r\n"open\r\n\r\na;b\r\n1;2\r\n';
    for (const source of [text, inChunks(text, [1])]) {
      expect(await read(source, { headerOffset: 2 })).toMatchObject({ rows: [{ a: '1', b: '2' }], lines: [5] });
    }
  });

  it('is the first row under headerOffset 0', async () => {
    expect((await read('My title\na,b\n1,2\n', { headerOffset: 0 })).columns).toEqual(['My title']);
  });

  it('is replaced by columns, or absent', async () => {
    expect(await rowsOf('a,b\n1,2\n', { columns: ['x', 'y'] })).toEqual([{ x: '1', y: '2' }]);
    expect(await rowsOf('1,2\n', { columns: ['x', 'y'], header: false })).toEqual([{ x: '1', y: '2' }]);
    expect(await rowsOf('1,2\n', { header: false })).toEqual([{ column_1: '1', column_2: '2' }]);
  });

  it('loses no value to equal or missing names, and reports each new name', async () => {
    const { rows, notices } = await read('a,a ,,a_2,A\n1,2,3,4,5\n');
    expect(rows).toEqual([{ a: '1', a_3: '2', column_3: '3', a_2: '4', A: '5' }]);
    expect(notices).toHaveLength(2);
  });

  it('is not taken for a title because it is short or has unnamed columns', async () => {
    expect((await read('a,b\nw,x,y,z\nw,x,y,z\n')).rejects).toHaveLength(2);
    expect((await read(',name\nx,Ada\ny,Bob\n')).rows).toHaveLength(2);
    expect((await read('id,,\n1,2,3\n4,5,6\n')).rows).toHaveLength(2);
  });

  it('is found under a row that groups its columns', async () => {
    expect((await read('Item,,Sales,\nid,name,units,price\n1,Ada,2,3.5\n')).lines).toEqual([3]);
  });

  it('is noticed when it looks like data', async () => {
    expect((await read('1,Ada,2.50\n2,Bob,3.00\n')).notices[0].message).toContain('set header to false');
  });
});
