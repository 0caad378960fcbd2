import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { inChunks, read, rowsOf } from './support.ts';

const TABLE = 'name,qty\na,1\nb,2\nc,3\n';
const ROWS = [
  { name: 'a', qty: '1' },
  { name: 'b', qty: '2' },
  { name: 'c', qty: '3' },
];

/** The outcome with each notice as its code and lines. It must not depend on how the bytes arrive. */
async function outcomeOf(text, options = {}) {
  const whole = await read(Buffer.from(text), options);
  expect(await read(inChunks(text, [1]), options)).toEqual(whole);
  return { ...whole, codes: whole.notices.map(({ code, lines }) => [code, ...lines]) };
}

describe('above the table', () => {
  it.each([
    'Stock, by name, in January\n',
    'Stock, by name, in January\n\n',
    'Stock,by name,January\n\n',
    'Stock, January\n\n',
    'Report\n\nStock, by name, in January\n\n',
    'Bank,Acme\nAccount,123\nFrom,01.01.2024\nBalance,5.00\n\n'.replaceAll(',', ':,'),
  ])('%j is a title', async (title) => {
    const { rows, notices } = await outcomeOf(title + TABLE);
    expect(rows).toEqual(ROWS);
    expect(notices).toMatchObject([{ code: 'TITLE_ROW_SKIPPED', facts: { headerLine: title.split('\n').length } }]);
  });

  it("a title's commas do not outvote the table's semicolons", async () => {
    expect(await rowsOf('Prices, net\nShop, north\nname;price\na;1,5\nb;2,5\n')).toEqual([
      { name: 'a', price: '1,5' },
      { name: 'b', price: '2,5' },
    ]);
  });

  it.each([
    [`Stock,by name,January\n${TABLE}`, [1, 2]],
    [`Stock, January\n${TABLE}`, [1, 2]],
    [`${TABLE}\nsku,size,price\nx,1,2\n`, [1, 6]],
  ])('%j has two plausible headers, and is refused', async (text, lines) => {
    await expect(read(text)).rejects.toMatchObject({
      code: 'AMBIGUOUS_INPUT',
      facts: { option: 'headerOffset', lines },
    });
  });

  it('a header that may be a title is reported', async () => {
    const { notices } = await outcomeOf('Staff, March\nname,city\nAda,Oslo\n');
    expect(notices).toMatchObject([{ code: 'HEADER_IN_DOUBT', facts: { headerLine: 1, lines: [1, 2] } }]);
  });

  it('a title and a date are no table, though the one below has only text', async () => {
    expect(await rowsOf('Staff list\n31.01.2024\n\nname,city\nAda,Oslo\n')).toEqual([{ name: 'Ada', city: 'Oslo' }]);
  });

  it('a table is kept above a wider row that has no rows of its own', async () => {
    expect(await read(`${TABLE}\nsource,shop,January\n`)).toMatchObject({ rows: ROWS, rejects: [{ line: 6 }] });
  });

  it('a header stays one above rows that are all short', async () => {
    expect((await read('name,city,note\nAda,Oslo\nBo,Rome\n')).columns).toEqual(['name', 'city', 'note']);
  });
});

describe('below the table', () => {
  it.each([
    'Source: stock system, warehouse A, January',
    'Source: stock system',
    '(3 rows)',
    'Exported:,2024-01-31',
    'One, two, three',
  ])('the note %j is left out if an empty row sets it apart', async (note) => {
    expect(await outcomeOf(`${TABLE}\n${note}\n`)).toMatchObject({ rows: ROWS, codes: [['FOOTER_SKIPPED', 6]] });
    const { rows, rejects } = await read(`${TABLE}\n${note}\n`, { footerRows: 0 });
    expect(rows.length + rejects.length).toBe(4);
  });

  it('a note that data follows is a row', async () => {
    expect((await outcomeOf(`${TABLE}\nNote: d,\ne,5\n`)).lines).toEqual([2, 3, 4, 6, 7]);
  });

  it.each([
    ['Total,6\n', 'TOTAL_ROW_READ', 1],
    ['Summe:,6\n\nSource: shop\n', 'TOTAL_ROW_READ', 2],
    [',6\n', 'TOTAL_ROW_READ', 1],
    ['Printed on Monday by Ada,\n', 'FOOTER_READ', 1],
    ['\nConfidential,\n', 'FOOTER_READ', 1],
    ['\nCreated by,Ada\n', 'FOOTER_READ', 1],
  ])('%j is reported with the option that leaves it out', async (footer, code, footerRows) => {
    const { notices } = await outcomeOf(TABLE + footer);
    expect(notices).toContainEqual(expect.objectContaining({ code, facts: { footerRows } }));
    expect(await outcomeOf(TABLE + footer, { footerRows })).toMatchObject({ rows: ROWS, rejects: [] });
  });

  it.each([
    ['Total', 'Total: all,6\nx,"open\ny,1\n'],
    ['', '\nsku,size\nx,"open\ny,1\n'],
    ['', ',\nx,1\n'],
  ])('endAt %j leaves out %j', async (endAt, rest) => {
    expect(await outcomeOf(TABLE + rest, { endAt })).toMatchObject({ rows: ROWS, codes: [['TABLE_ENDED', 5]] });
  });

  it('a labelled note below one column is reported', async () => {
    expect((await outcomeOf('name\nAda\nBo\nSource: shop\n')).codes).toEqual([['FOOTER_READ', 4]]);
  });

  it('endAt matches whole words', async () => {
    expect(await rowsOf(`${TABLE}Totally,4\n`, { endAt: 'Total' })).toHaveLength(4);
  });

  it('footerRows does not count the nulls of one column', async () => {
    expect(await rowsOf('n\n1\n\n2\nend\n\n', { footerRows: 1 })).toEqual([{ n: '1' }, { n: null }, { n: '2' }]);
  });
});

describe.each([',', '::'])('inside the table, with %s', (delimiter) => {
  const readWith = (text) => outcomeOf(text.replaceAll(',', delimiter), { delimiter });

  it.each(['id,name', '"id","name"'])('the header %s of a joined file is left out', async (header) => {
    const file = (row) => `\ufeff${header}\n${row}\n${row}\n`;
    expect(await readWith(file('1,a') + file('2,b'))).toMatchObject({
      lines: [2, 3, 5, 6],
      codes: [['HEADER_REPEATED', 4]],
    });
  });

  it('a joined file with its columns in another order is refused', async () => {
    await expect(readWith('id,name\n1,a\n\ufeffname,id\nb,2\n')).rejects.toMatchObject({
      code: 'COLUMN_MISMATCH',
      line: 3,
    });
  });

  it('stray quotes that swallow rows are reported, and a text of several lines is not', async () => {
    const swallowed = 'id,title,year\n1,"Open,1990\n2,Plain,1991\n3,Record 12",1992\n';
    expect((await readWith(swallowed)).codes).toEqual([['ROWS_IN_CELL', 2]]);
    expect((await readWith('id,title,year\n1,"Open,1990\n2,12",1991\n')).codes).toEqual([['ROWS_IN_CELL', 2]]);
    expect((await readWith('id,text\n1,"Dear Ada\nwell, yes"\n')).codes).toEqual([]);
  });

  it('a formula that only quotes a text is that text, however late it comes', async () => {
    const text = `sku,zip\n${'1,2\n'.repeat(120)}="00123","=""01067"""\n=1+1,="a"&"b"\n`;
    const { rows, codes } = await readWith(text);
    expect(rows.slice(-2)).toEqual([
      { sku: '00123', zip: '01067' },
      { sku: '=1+1', zip: '="a"&"b"' },
    ]);
    expect(codes).toEqual([['TEXT_FORMULA_READ', 122]]);
    expect(await rowsOf('a\n="1"\n', { escapeFormulas: false })).toEqual([{ a: '="1"' }]);
  });
});

describe('blank cells past the last column', () => {
  it.each(['name,qty\na,1," "\nb,2," "\nc,3," "\n', 'name,qty\na,1,,\nb,2,,\nc,3,\n'])(
    'are left out of %j',
    async (text) => {
      expect(await outcomeOf(text)).toMatchObject({ rows: ROWS, codes: [['TRAILING_DELIMITER', 1]] });
    },
  );

  it('may be in a few rows, unless those could have been shifted', async () => {
    expect((await read(`${TABLE}d,4,\ne,5,\n`)).rejects).toEqual([]);
    expect((await read(`${TABLE}f,\nDoe,Jo,\nRoe,Al,\n`)).rejects).toHaveLength(2);
  });

  it('reject a lone row', async () => {
    expect((await read(`${TABLE}d,4,\n`)).rejects).toMatchObject([{ line: 5 }]);
    expect((await read('a,b\n1,2,\n3,4,\n5,,,\n')).rejects).toMatchObject([{ line: 4 }]);
  });
});

describe('single quotes', () => {
  it('come off where a whole column has them', async () => {
    expect(await outcomeOf("name,qty\n'a',1\n'b',2\n'c',3\n")).toMatchObject({
      rows: ROWS,
      notices: [{ facts: { quote: "'" } }],
    });
  });

  it('stay where only some values have them, and are reported where that is unsure', async () => {
    expect(await outcomeOf("a,b\n'x',1\n'y',2\nz,3\n")).toMatchObject({ rows: [{ a: "'x'" }, {}, {}], codes: [] });
    expect((await outcomeOf("a,b\n'x',1\n")).codes).toEqual([['QUOTES_KEPT']]);
  });
});

it.each([
  ['windows-1250', 'név;város\nGergő;Győr\nSzűcs Enikő;Gödöllő\n', ['Gergő', 'Gergõ']],
  ['windows-1250', 'name\nSzűcs\n', ['Szűcs', 'Szûcs']],
  ['windows-1252', 'id,name\n1,José\n2,María\n3,Muñoz\n', ['Muñoz', 'Muńoz']],
  ['windows-1252', 'name\nCamões\nSimões Araújo\n', ['Camões', 'Camőes']],
  ['windows-1252', 'name\nJõgeva\nPärnu\nVõru\n', ['Jõgeva', 'Jőgeva']],
])('text in %s is read right, and the notice shows a rival reading: %j', async (encoding, text, words) => {
  const { rows, notices } = await read(iconv.encode(text, encoding));
  expect(rows).toEqual(await rowsOf(text));
  expect(notices[0].facts).toMatchObject({ encoding, readings: words.map((word) => ({ text: word })) });
  for (const word of words) expect(notices[0].message).toContain(word);
});
