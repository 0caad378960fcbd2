import { gzipSync } from 'node:zlib';
import { convert, importer } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { SQL_ENGINES } from '../support/databases.ts';
import { CONTACTS, crm, workbook } from './crm.ts';

const MESSY = `Full name,E-Mail,Company,Fee,Tags
Ada Lovelace,ada@example.com,Contoso,13.00,
Alan Turing,alan@example.com,Contoso,5.00,
Grace Hopper,grace@example.com,Northwnd,1.00,navy|cobol
Edsger Dijkstra,edsger.example.com,Northwnd,2.00,
${'X'.repeat(41)},x@example.com,,,
Barbara Liskov,barbara@example.com,,,
`;

const valuesOf = ({ cells }) => cells.map(({ value }) => value);
const suggestionsOf = ({ columns }) =>
  Object.fromEntries(
    columns.map(({ name, suggestion }) => [name, suggestion && `${suggestion.field} by ${suggestion.basis}`]),
  );

test.each(SQL_ENGINES)('a file is checked, fixed and imported as it was reviewed (%s)', async (engine) => {
  const { one, names, db, errors } = await crm({ engine });
  const upload = await one.upload(MESSY);
  const { review } = await upload.check();
  expect(review.counts).toMatchObject({ read: 6, inserted: 1, updated: 1, unchanged: 1, rejected: 3 });
  expect(review.causes).toContainEqual(
    expect.objectContaining({ field: 'Name', code: 'TOO_LONG', facts: { max: 40, unit: 'characters' } }),
  );
  expect(JSON.stringify(review)).not.toMatch(/varying|varchar|companies|tenant_id/);
  const missing = review.causes.find(({ code }) => code === 'RELATED_NOT_FOUND');
  expect(missing).toMatchObject({ field: 'Company', values: [{ value: 'Northwnd' }] });
  expect(valuesOf((await upload.rows(`cause=${missing.id}`)).rows[0])[0]).toBe('Grace Hopper');
  const [changed] = (await upload.rows('status=changed')).rows;
  expect(changed.cells.map(({ before }) => before)).toEqual(['Ada Byron', undefined, 'Northwind', '12.50', undefined]);
  expect(await names()).toEqual(['Ada Byron', 'Alan Turing']);

  expect(await one.ok('GET', '/importers/contacts/choices?field=Company&near=Northwnd')).toMatchObject({
    choices: ['Northwind', 'Contoso', 'Fabrikam'],
    nearest: 'Northwind',
  });
  await upload.change({
    replace: [
      { field: 'Company', from: 'Northwnd', to: 'Northwind' },
      { field: 'Tags', from: 'cobol', to: 'compilers' },
    ],
    edits: [{ row: 4, column: 'Email', value: 'edsger@example.com' }],
    exclude: [6],
  });
  const fixed = await upload.check();
  const { rows } = await upload.rows();
  expect(rows.map(({ status }) => status)).toEqual(['changed', 'unchanged', 'new', 'new', 'bad', 'excluded']);
  expect(rows[3].cells[1]).toEqual({ value: 'edsger@example.com', original: 'edsger.example.com' });

  const run = await upload.commit({ revision: fixed.revision, skipBadRows: true });
  expect(run).toMatchObject({ status: 'completed', counts: fixed.review.counts });
  expect(await names()).toEqual(['Ada Lovelace', 'Alan Turing', 'Edsger Dijkstra', 'Grace Hopper']);
  expect(await names(2)).toEqual(['Ada of Globex']);
  expect(await db.query('select name from tags order by name')).toEqual([{ name: 'compilers' }, { name: 'navy' }]);
  const rejects = `/importers/contacts/runs/${run.id}/rejects`;
  expect(await one.ok('GET', rejects)).toMatch(
    /^Name,Email,.*_line,_error\r?\nX{41},.*,6,Name: At most 40 characters\r?\n$/,
  );
  expect(await one.ok('GET', `${rejects}?lang=de-AT`)).toContain('Höchstens 40 Zeichen');
  expect(errors).toEqual([]);
});

describe('matching', () => {
  test('suggests by name, alias, spelling and values, and uses a guess only once it is confirmed', async () => {
    const { one } = await crm();
    const text = 'full_name,Courriel,Firma,Joind,Fee,Notiz\nAda,a@example.com,Contoso,2021-04-25,1,hello\n';
    const upload = await one.upload(text);
    expect(suggestionsOf(upload)).toEqual({
      ...{ full_name: 'Name by alias', Courriel: 'Email by values', Firma: 'Company by values' },
      ...{ Joind: 'Joined by spelling', Fee: 'Fee by name', Notiz: undefined },
    });
    expect(upload.matches).toEqual({ full_name: 'Name', Fee: 'Fee' });
    expect((await one.send('POST', `${upload.path}/commit`)).body.error).toMatchObject({
      code: 'FIELDS_UNMATCHED',
      facts: { fields: ['Email'] },
    });
    await upload.change({ matches: { Courriel: 'Email', Notiz: 'Name' } });
    expect((await one.upload(text)).matches).toEqual({ Courriel: 'Email', Notiz: 'Name', Fee: 'Fee' });
    expect(suggestionsOf(await one.upload('COURRIEL,x\nnone,1\n')).COURRIEL).toBe('Email by remembered');
  });

  test('lets the header row be chosen', async () => {
    const { one } = await crm();
    const rows = [
      ['Report', null],
      ['Name', 'Email'],
      ['Nom', 'Courriel'],
      ['Ada', 'a@example.com'],
    ];
    for (const file of [
      await workbook(rows.map(([a, b]) => ({ a, b }))),
      rows.map((row) => row.join(';')).join('\n'),
    ]) {
      const upload = await one.upload(file, 'no extension');
      expect(upload.preview).toEqual(rows.map((cells, at) => ({ line: at + 1, cells })));
      const { columns } = await upload.change({ headerRow: 3 });
      expect(columns).toMatchObject([{ name: 'Nom', samples: ['Ada'] }, { name: 'Courriel' }]);
    }
  });

  test('reaches nested, positional and numbered fields, in any format', async () => {
    const odd = importer('contacts')
      .map(0, 'name')
      .map('person.mail', 'email')
      .relateMany('Tag', { table: 'tags', match: 'name', numbered: true, createIfMissing: true });
    const { one, db } = await crm({ importers: { odd } });
    const upload = await one.upload(
      gzipSync('[{"a":"x","b":"y","who":{"mail":"g@example.com"},"__proto__":"Grace"}]'),
      'people.json.gz',
      'odd',
    );
    await upload.change({
      matches: Object.fromEntries([
        ['a', 'Tag'],
        ['b', 'Tag'],
        ['who.mail', 'person.mail'],
        ['__proto__', 'name'],
      ]),
    });
    expect(await upload.commit()).toMatchObject({ status: 'completed' });
    expect(await db.query("select name from contacts where email = 'g@example.com'")).toEqual([{ name: 'Grace' }]);
    expect(await db.query('select name from tags order by name')).toEqual([{ name: 'x' }, { name: 'y' }]);
  });
});

test('asks what the whole file leaves ambiguous, for a column and for a converter', async () => {
  const converted = importer('contacts')
    .map('Name', 'name')
    .map('Email', 'email')
    .mapAndTransform('Joined', 'joined', convert.date())
    .map('Credit', 'credit');
  const { one, db } = await crm({ importers: { converted } });
  for (const name of ['contacts', 'converted']) {
    const upload = await one.upload(
      `Name,Email,Joined,Credit\nGrace,${name}@example.com,04/05/2021,1.250\nAlan,${name}@example.org,,1.250\n`,
      'a.csv',
      name,
    );
    expect((await upload.check()).questions).toMatchObject([
      {
        field: 'Joined',
        example: '04/05/2021',
        readings: [
          { format: 'dmy', value: '2021-05-04' },
          { format: 'mdy', value: '2021-04-05' },
        ],
      },
      { field: 'Credit', example: '1.250', readings: [{ format: '.' }, { format: ',', value: '1250' }] },
    ]);
    await upload.change({ formats: { Joined: 'mdy', Credit: ',' } });
    await upload.commit();
    const [stored] = await db.query(`select joined, credit from contacts where email = '${name}@example.com'`);
    expect([stored.joined, Number(stored.credit)]).toEqual(['2021-04-05', 1250]);
  }
  const settled = await one.upload(
    'Name,Email,Joined,Credit\nA,a@example.com,04/05/2021,1.250\nB,b@example.com,25/05/2021,1.5\n',
  );
  expect((await settled.check()).questions).toEqual([]);
});

test('the grid pages through many rows, and shows what a sync would delete', async () => {
  const { one } = await crm({ importers: { all: CONTACTS.mode('sync') } });
  const lines = Array.from(
    { length: 450 },
    (_, at) => `Person ${at + 1},${at % 100 === 99 ? 'bad' : `p${at}@example.com`},`,
  );
  const upload = await one.upload(
    ['Name,Email,Tags', ...lines, 'Alan Turing,alan@example.com,logic'].join('\n'),
    'a.csv',
    'all',
  );
  expect((await upload.check()).review.rows).toEqual({
    new: 446,
    bad: 4,
    changed: 1,
    unchanged: 0,
    excluded: 0,
    deleted: 1,
  });
  expect(await upload.rows('offset=199&limit=3')).toMatchObject({
    total: 451,
    rows: [{ row: 200, line: 201 }, { row: 201 }, { row: 202 }],
  });
  expect((await upload.rows('status=bad&offset=2')).rows.map((row) => valuesOf(row)[0])).toEqual([
    'Person 300',
    'Person 400',
  ]);
  expect((await upload.rows('status=deleted')).rows.map(valuesOf)).toEqual([['Ada Byron', 'ada@example.com', null]]);
});

test('a check tells no listener, and is not in the history', async () => {
  const heard = [];
  const { one } = await crm({ config: { on: { completed: ({ name }) => heard.push(name) } } });
  const upload = await one.upload('Name,Email\nGrace,grace@example.com\n');
  await upload.check();
  expect([heard, await one.ok('GET', '/runs')]).toEqual([[], { runs: [] }]);
  await upload.commit();
  expect(heard).toEqual(['contacts']);
});
