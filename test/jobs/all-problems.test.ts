import { convert, from, importer, lookup, mapFields, sqlSaver, validate } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { ENGINES } from '../support/databases.ts';
import { databaseWith, failureOf, valuesOf } from './support.ts';

const TABLES = [
  'teams (ID, name varchar(20))',
  'tags (ID, name varchar(20))',
  'people (ID, code varchar(5) unique, email varchar(40), born date, age integer, team_id integer, note varchar(4))',
  'person_tags (person_id integer, tag_id integer)',
  'phones (ID, person_id integer, number varchar(10), rank_no integer)',
];

async function problemsOf(definition, db, source, options = {}) {
  const found = [];
  const onReject = ({ problems }) => found.push(problems.map(({ field, reasonCode }) => `${field} ${reasonCode}`));
  await definition.run(db, { source, maxErrors: 100, onReject, ...options });
  return found;
}

describe.each(ENGINES)('on %s', (engine) => {
  test('a reject lists what the rules, converters, relations, children and columns find, and nothing is made for it', async () => {
    const db = await databaseWith(engine, TABLES);
    const links = engine === 'mongodb' ? {} : { pivot: 'person_tags', foreignKey: 'person_id', relatedKey: 'tag_id' };
    const phones = importer('phones').validate({ Number: 'digits:3' }).map('Number', 'number');
    const people = importer('people')
      .keyedBy('Code')
      .saveWith(engine === 'mongodb' ? { fieldTypes: { age: 'int' } } : {})
      .validate({ Email: 'email' })
      .map('Code', 'code')
      .map('Email', 'email')
      .mapAndTransform('Born', 'born', convert.date())
      .map('Age', 'age')
      .relate('Team', { table: 'teams', match: 'name', as: 'team_id' })
      .relateMany('Tags', { table: 'tags', match: 'name', createIfMissing: true, ...links })
      .children('Phones', phones.mapAndTransform('Rank', 'rank_no', convert.integer()), { foreignKey: 'person_id' });
    const good = { Code: 'a', Email: 'a@b.example', Born: '2001-02-03', Age: '7', Team: null, Tags: 'x', Phones: [] };
    const bad = { Email: 'no', Born: 'never', Age: 'old', Team: 'none', Phones: [{ Number: '1', Rank: 'top' }] };
    const rows = [{ ...good, ...bad, Code: null, Tags: 'new' }, good, { ...good, Born: 'never', Age: 'old' }];
    const all = [
      'Email NOT_AN_EMAIL',
      'Born NOT_A_DATE',
      'Team RELATED_NOT_FOUND',
      expect.stringMatching(/^Phones.0.Number /),
      'Phones.0.Rank NOT_A_NUMBER',
      expect.stringMatching(/^Age NOT_A/),
      'Code KEY_MISSING',
    ];
    for (const options of [{ dryRun: true }, { batchSize: 1 }, {}]) {
      const [first, second] = await problemsOf(people, db, rows, options);
      expect(first).toHaveLength(all.length);
      expect(first).toEqual(expect.arrayContaining(all));
      expect(second).toEqual([all[1], all[5]]);
    }
    expect(await valuesOf(db, 'tags')).toEqual(['x']);
  });
});

test('a field is blamed once, and a value that is not known is not blamed at all', async () => {
  const db = await databaseWith('sqlite', ['people (ID, age integer not null, born date not null, note varchar(4))']);
  const people = importer('people')
    .validate({ Age: 'integer' })
    .map('Age', 'age')
    .mapAndTransform('Born', 'born', (value) => value)
    .map('Note', 'note')
    .validateWithModelRules();
  const found = await problemsOf(people, db, [{ Age: 'old', Born: '2001-02-03', Note: 'too long' }]);
  expect(found).toEqual([['Age NOT_A_NUMBER', 'Note TOO_LONG']]);
});

test.each([1, 100])(
  'a rejected row is checked against stored and earlier rows, in batches of %i',
  async (batchSize) => {
    const db = await databaseWith('sqlite', TABLES);
    await db.query("insert into people (code) values ('old')");
    const people = importer('people')
      .validate({ email: 'email' })
      .validate({ code: 'unique:people', note: 'distinct', age: 'nullable|exists:teams,id' });
    const rows = [
      { email: 'no', code: 'old', note: 'x', age: 9 },
      { email: 'no', code: 'a', note: 'x', age: null },
      { email: 'a@b.example', code: 'a', note: 'x', age: null },
      { email: 'no', code: 'a', note: 'x', age: null },
    ];
    expect(await problemsOf(people, db, rows, { batchSize })).toEqual([
      ['email NOT_AN_EMAIL', 'code ALREADY_EXISTS', 'age RELATED_NOT_FOUND'],
      ['email NOT_AN_EMAIL'],
      ['email NOT_AN_EMAIL', 'code DUPLICATE_IN_SOURCE', 'note DUPLICATE_IN_SOURCE'],
    ]);
  },
);

test('no function of the user is called for a row that is rejected already, and no rule remembers it', async () => {
  const db = await databaseWith('sqlite', TABLES);
  const calls = [];
  const note = (value) => void calls.push(value);
  const people = importer('people')
    .validate({ email: 'email' })
    .validate({ code: ['distinct', note] })
    .validate(({ code }) => note(code))
    .mapAndTransform('code', 'code', note)
    .set('note', ({ code }) => note(code));
  const rows = [
    { email: 'no', code: 'a' },
    { email: 'a@b.example', code: 'a' },
  ];
  expect(await problemsOf(people, db, rows)).toEqual([['email NOT_AN_EMAIL']]);
  expect(calls).toHaveLength(4);
});

test('the error of a pipeline lists all problems of its first bad row, also where no row has shown the fields', async () => {
  const db = await databaseWith('sqlite', TABLES);
  const steps = [
    validate({ email: 'email' }),
    mapFields({ born: { convert: convert.date() } }, { unmapped: 'keep' }),
    validate({ email: 'required_with:born', code: 'required_without:born' }),
    lookup([{ key: 'a', note: 'A' }], { from: 'note', match: 'key', take: 'note' }),
  ];
  const run = from([{ email: 'no', born: 'never', age: 'old', note: 'b', code: null }]).through(...steps);
  const { problems } = await failureOf(run.to(sqlSaver(db, 'people')));
  expect(problems.map(({ field }) => field)).toEqual(['email', 'born', 'note', 'age']);
});
