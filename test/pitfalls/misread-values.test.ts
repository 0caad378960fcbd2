import {
  convert,
  csvReader,
  from,
  inspect,
  jsonReader,
  jsonSaver,
  mapFields,
  sqlSaver,
  xmlReader,
  xmlSaver,
} from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { collecting } from '../readers/csv/support.ts';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';

const csv = (text) => csvReader(Buffer.from(text));
const xml = (text) => xmlReader(Buffer.from(text, 'latin1'));

/** Loads a source into a table with these columns, or a new one, and gives column `v` as text. */
async function load(engine, columns, reader, { batchSize, ...options } = {}) {
  const db = await freshDatabase(engine, ...(columns ? [`create table t (${columns})`] : []));
  const problems = [];
  const saver = sqlSaver(db, 't', columns ? { unknownColumns: 'ignore', ...options } : { createTable: true });
  const onReject = (reject) => problems.push(...reject.problems);
  const { notices } = await from(reader).to(saver, { maxErrors: 9, onReject, batchSize });
  const values = (await db.query('select v from t')).map(({ v }) => (v.text ? String(Number(v.text)) : String(v)));
  return { db, values, notices, problems, reasons: problems.map(({ reasonCode }) => reasonCode) };
}

describe.each(SQL_ENGINES)('on %s', (engine) => {
  test.each([
    ['k;v\na;12,-\nb;1.250,-\nc;-3,–\nd;€ 4,--\n', ['12', '1250', '-3', '4']],
    ["k;v\na;12.-\nb;CHF 1'250.–\nc;5-\n", ['12', '1250', '-5']],
    ['k,v\na,"$1,250"\nb,$980\n', ['1250', '980']],
  ])('the amounts of %j are read', async (text, values) => {
    expect(await load(engine, 'v decimal(8,2)', csv(text))).toMatchObject({ values, reasons: [] });
  });

  test.each(['bigint', 'decimal(20,0)'])('an id that a spreadsheet shortened is rejected by %s', async (type) => {
    const text = 'k;v\na;4.00638E+12\nb;4,00638E+12\nc;4.006381333931E+12\nd;1e3\n';
    expect(await load(engine, `v ${type}`, csv(text))).toMatchObject({
      values: ['4006381333931', '1000'],
      reasons: ['SHORTENED_NUMBER', 'SHORTENED_NUMBER'],
    });
  });

  test("an XML element's text is saved without its attributes, with a notice", async () => {
    const text = '<items><item><v lang="en">Kettle</v><p currency="EUR">2.50</p></item><item><v>Pan</v></item></items>';
    for (const columns of ['v text, p decimal(8,2)', undefined]) {
      const { values, notices } = await load(engine, columns, xml(text));
      expect(values).toEqual(['Kettle', 'Pan']);
      expect(notices).toContainEqual(expect.objectContaining({ facts: { field: 'v', attribute: 'lang' } }));
    }
  });
});

describe('1.250, with nothing in its column to tell what it is,', () => {
  test.each([
    ['semicolons', 'v;k\n1.250;a\n'],
    ['a date with dots', 'v\tday\n1.250\t25.01.2024\n'],
    ['a decimal comma in a later row of another column', `v\tprice\n1.250\t\n${'1\t\n'.repeat(150)}1\t2,50\n`],
    ['a decimal comma in an earlier row', 'v\tprice\n1\t2,50\n1.250\t\n'],
  ])('is rejected beside %s', async (_, text) => {
    for (const batchSize of [1, 1000]) {
      const { problems } = await load('sqlite', 'v decimal(8,2)', csv(text), { batchSize });
      expect(problems).toMatchObject([
        { reason: expect.stringContaining('locale'), facts: { readings: ['1.250', '1250'] } },
      ]);
    }
    expect((await load('sqlite', 'v decimal(8,2)', csv(text), { locale: 'de' })).values).toContain('1250');
  });

  test('is otherwise read as written, with a notice', async () => {
    const { values, notices } = await load('sqlite', 'v decimal(8,2)', csv('v\n1.250\n'));
    expect([values, notices]).toMatchObject([['1.25'], [{ code: 'FORMAT_ASSUMED', lines: [2] }]]);
  });

  test('stays text in a new table beside decimal commas', async () => {
    const text = 'sku;v;price\na;1.250;2,50\nb;12.500;3,75\n';
    expect((await load('sqlite', undefined, csv(text))).values).toEqual(['1.250', '12.500']);
    expect((await inspect(Buffer.from(text))).columns[1].type).toEqual({ kind: 'text' });
    expect((await load('sqlite', undefined, csv('v,price\n1.250,2.50\n'))).values).toEqual(['1.25']);
  });
});

test('$1,250 is rejected beside decimal commas, and €1,250 anywhere', async () => {
  for (const text of ['v\tp\n$1,250\t2,50\n', 'v\tp\n€1,250\t2\n']) {
    expect((await load('sqlite', 'v decimal(8,2)', csv(text))).reasons).toEqual(['AMBIGUOUS_NUMBER']);
  }
});

test('convert.integer rejects a shortened id', async () => {
  const rows = from([{ v: '4.00638E+12' }]).through(mapFields({ v: { from: 'v', convert: convert.integer() } }));
  await expect(rows.toArray()).rejects.toThrow('shortened by a spreadsheet');
});

test("SQLite's date functions read every offset that it is given", async () => {
  const times = [
    '10:00:00 +0000',
    '11:00:00+01',
    '10:00:00 UTC',
    '06:30:00,5-0330',
    '10:00:30+00:00:30',
    '12:00+02:00',
  ];
  const { db } = await load(
    'sqlite',
    'v datetime',
    csv(`v;k\n${times.map((time) => `2024-01-25 ${time};a\n`).join('')}`),
  );
  expect(await db.query('select datetime(v) as at from t')).toEqual(times.map(() => ({ at: '2024-01-25 10:00:00' })));
});

test('an object that only looks like an element with attributes stays JSON', async () => {
  const element = '<rs><r><v><unit>kg</unit><value>2</value></v></r></rs>';
  for (const reader of [jsonReader(Buffer.from('[{"v":{"unit":"kg","value":"2"}}]')), xml(element)]) {
    expect((await load('sqlite', 'v text', reader)).values).toEqual(['{"unit":"kg","value":"2"}']);
  }
});

test('XML that is declared as ISO-8859-1 has the signs of Windows 1252', async () => {
  const text = '<?xml version="1.0" encoding="ISO-8859-1"?><items><item><name>5 \x80 Men\x92s</name></item></items>';
  expect(await from(xml(text)).toArray()).toEqual([{ name: '5 € Men’s' }]);
});

test('an element that occurs once is among the paths that are offered', async () => {
  const text = '<c><groups><group id="1"/><group id="2"/></groups><article><sku/><f n="x"/><f n="y"/></article></c>';
  await expect(from(xml(text)).toArray()).rejects.toMatchObject({
    hint: 'Set path to one of: c.groups.group, c.article.f, c.article, c',
  });
});

test.each([jsonSaver, xmlSaver])('columns that are named by years keep their order (%#)', async (saver) => {
  const { stream, bytes } = collecting();
  await from(csv('name,2016,2015\na,1,2\n')).to(saver(stream));
  expect(bytes().toString()).toMatch(/name.*016.*015/);
});
