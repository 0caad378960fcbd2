import fc from 'fast-check';
import { from, mapFields, relate, relateMany, sqlSaver, unrelate, unrelateMany } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { ENGINES } from '../support/databases.ts';
import { databaseWith, load, saverFor, tableOf, times } from './shop.ts';

const STAFF = [
  `staff (ID, name varchar(20) not null unique, age integer, boss_id integer, mentor_id integer,
    foreign key (boss_id) references staff (id), foreign key (mentor_id) references staff (id))`,
  `friends (staff_id integer not null, friend_id integer not null, primary key (staff_id, friend_id),
    foreign key (staff_id) references staff (id), foreign key (friend_id) references staff (id))`,
];
const BOSS = { from: 'boss', table: 'staff', match: 'name', as: 'boss_id' };
const MENTOR = { ...BOSS, from: 'mentor', as: 'mentor_id' };
const FRIENDS = { from: 'friends', table: 'staff', match: 'name', separator: '|' };

const staffRows = (pairs) => pairs.map(([name, boss]) => ({ name, boss }));
const upsert = (db) => saverFor(db, 'staff', { key: 'name', onDuplicate: 'update' });
const related = async (db, step, field) =>
  Object.fromEntries(await tableOf(db, 'staff').through(step).pairs('name', field).toArray());
const bosses = (db) => related(db, unrelate(db, BOSS), 'boss');

describe.each(ENGINES)('references to the same table on %s', (engine) => {
  test('a parent may come later, be the row itself, or be part of a cycle', async () => {
    const db = await databaseWith(engine, STAFF);
    const wanted = { c: 'b', b: 'a', x: 'y', y: 'z', under: 'y', z: 'x', a: null, self: 'self', d: 'c' };
    const run = (options) => load(staffRows(Object.entries(wanted)), [relate(db, BOSS)], upsert(db), options);
    expect(await run({ dryRun: true })).toMatchObject({ inserted: 9, errors: [] });
    expect(await run({ batchSize: 4 })).toMatchObject({ inserted: 9, errors: [] });
    expect(await bosses(db)).toEqual(wanted);
    expect(await run()).toMatchObject({ unchanged: 9 });
  });

  test('createIfMissing creates only the parents that the source lacks', async () => {
    const db = await databaseWith(engine, STAFF);
    const rows = [
      { name: 'c', boss: 'b', age: 20 },
      { name: 'b', boss: 'a', age: 40 },
    ];
    const step = relate(db, { ...BOSS, createIfMissing: true });
    expect(await load(rows, [step], saverFor(db, 'staff', { key: 'name' }), { batchSize: 1 })).toMatchObject({
      inserted: 2,
    });
    expect(await bosses(db)).toEqual({ a: null, b: 'a', c: 'b' });
  });

  test('rows may list each other in a many-to-many relation', async () => {
    const db = await databaseWith(engine, STAFF);
    const wanted = { a: 'b|c', b: 'a', c: null };
    const rows = [...Object.entries(wanted), ['d', 'nobody']].map(([name, friends]) => ({ name, friends }));
    const run = () => load(rows, [relateMany(db, FRIENDS)], upsert(db), { batchSize: 2 });
    expect(await run()).toMatchObject({ inserted: 3, errors: [[4, 'friends: nobody matches no name in staff']] });
    const stored = await related(db, unrelateMany(db, FRIENDS), 'friends');
    expect({ ...stored, a: stored.a.split('|').sort().join('|') }).toEqual(wanted);
    expect(await run()).toMatchObject({ unchanged: 3 });
  });

  test('the soft-deleted version of a rejected row does not keep its parent', async () => {
    const db = await databaseWith(engine, ['staff (ID, name varchar(20), boss_id integer, gone boolean)']);
    const steps = [relate(db, { ...BOSS, createIfMissing: true })];
    await load([{ name: 'b', boss: 'a', gone: true }], steps, upsert(db));
    const saver = saverFor(db, 'staff', { key: 'name', mode: 'sync', softDelete: 'gone', onDuplicate: 'fail' });
    expect(await load([{ name: 'b' }, { name: 'c' }], steps, saver)).toMatchObject({ rejected: 1, deleted: 1 });
  });

  test('a dry run counts the deletion of a created parent that no row names in the end', async () => {
    const db = await databaseWith(engine, STAFF);
    const rows = staffRows([
      ['b', 'a'],
      ['b', null],
    ]);
    const steps = [relate(db, { ...BOSS, createIfMissing: true })];
    for (const dryRun of [true, false]) {
      const report = await load(rows, steps, saverFor(db, 'staff', { key: 'name', mode: 'sync' }), { dryRun });
      expect(report).toMatchObject({ inserted: 1, updated: 1, deleted: 1 });
    }
    expect(await bosses(db)).toEqual({ b: null });
  });
});

describe.each([1, 100])('links to the same table, in batches of %i', (batchSize) => {
  const friends = (db) => related(db, unrelateMany(db, FRIENDS), 'friends');
  const withRejected = [{ name: 'a' }, { name: 'b', friends: 'a', age: 'old' }, { name: 'c', friends: 'a|b' }];

  test('a link to a rejected row is left out, with a notice', async () => {
    const db = await databaseWith('sqlite', STAFF);
    const report = await load(withRejected, [relateMany(db, FRIENDS)], upsert(db), { batchSize });
    expect(report).toMatchObject({ inserted: 2, rejected: 1, notices: [{ code: 'LINK_LEFT_OUT', lines: [3] }] });
    expect(await friends(db)).toEqual({ a: null, c: 'a' });
  });

  test('rejects keep the order of the source, also with another relation behind', async () => {
    const db = await databaseWith('sqlite', STAFF);
    const rows = [
      { name: 'a', friends: 'z' },
      { name: 'b', age: 'old' },
    ];
    const steps = [relateMany(db, FRIENDS), relate(db, { ...BOSS, sameTable: false })];
    const { errors } = await load(rows, steps, upsert(db), { batchSize });
    expect(errors.map(([record]) => record)).toEqual([1, 2]);
  });

  test('createIfMissing creates a row in place of the rejected one', async () => {
    const db = await databaseWith('sqlite', STAFF);
    const step = relateMany(db, { ...FRIENDS, createIfMissing: true });
    expect(await load(withRejected, [step], upsert(db), { batchSize })).toMatchObject({ inserted: 2, notices: [] });
    expect(await friends(db)).toEqual({ a: null, b: null, c: 'a|b' });
  });

  test("rows outside where, such as another tenant's, do not make a new row an update", async () => {
    const db = await databaseWith('sqlite', [STAFF[0].replace(' unique', ''), STAFF[1]]);
    await db.query("insert into staff (name, age) values ('a', 1), ('b', 2), ('c', 2)");
    const rows = Object.entries({ a: 'b', b: 'c', c: 'b' }).map(([name, friends]) => ({ name, age: 1, friends }));
    const saver = saverFor(db, 'staff', { key: ['age', 'name'], onDuplicate: 'update' });
    const report = await load(rows, [relateMany(db, { ...FRIENDS, where: { age: 1 } })], saver, { batchSize });
    expect(report).toMatchObject({ inserted: 2, updated: 1 });
  });

  test('a stored row that gains a link to a later row counts as updated', async () => {
    const db = await databaseWith('sqlite', STAFF);
    await load([{ name: 'a' }], [], upsert(db));
    const rows = [{ name: 'a', friends: 'b' }, { name: 'b', friends: 'c' }, { name: 'c' }];
    const report = await load(rows, [relateMany(db, FRIENDS)], upsert(db), { batchSize });
    expect(report).toMatchObject({ inserted: 2, updated: 1 });
    expect(await friends(db)).toEqual({ a: 'b', b: 'c', c: null });
  });
});

describe.each([1, 2, 100])('several relations to the same table, in batches of %i', (batchSize) => {
  const [CREATE, NULL] = [{ createIfMissing: true }, { ifMissing: 'null' }];
  const rowOf = ([name, boss, friends, age = 1]) => ({ name, boss, friends, age });
  /** Each stored row as `name>boss:friends`. */
  const stored = async (db) => {
    const rows = await tableOf(db, 'staff').through(unrelate(db, BOSS), unrelateMany(db, FRIENDS)).toArray();
    const sorted = (friends) => friends?.split('|').sort().join('') ?? '';
    return rows.map(({ name, boss, friends }) => `${name}>${boss ?? ''}:${sorted(friends)}`).sort();
  };

  describe.each(['relate', 'relateMany'])('with %s first', (first) => {
    const run = (db, rows, boss, friends, options) => {
      const steps = [relate(db, { ...BOSS, ...boss }), relateMany(db, { ...FRIENDS, ...friends })];
      return load(rows, first === 'relate' ? steps : steps.reverse(), upsert(db), { batchSize, ...options });
    };

    test.each([
      {
        name: 'a row that was created only for a rejected row is no parent',
        rows: [
          ['b', null, ''],
          ['e', 'd', 'd', 'old'],
          ['b', 'd', 'c', 2],
        ],
        options: [{}, CREATE],
        counts: { inserted: 1, updated: 0, rejected: 2 },
        result: ['b>:'],
      },
      {
        name: 'a row that was created for a saved row is a parent, also of an earlier row',
        rows: [
          ['a', 'z', ''],
          ['b', null, 'z'],
        ],
        options: [{}, CREATE],
        counts: { inserted: 2, rejected: 0 },
        result: ['a>z:', 'b>:z', 'z>:'],
      },
      {
        name: 'a link reaches the parent that is created in place of a rejected row',
        rows: [
          ['e', 'd', 'e|a'],
          ['d', 'c', ''],
          ['c', 'a', 'b', 'old'],
          ['a', 'z', 'c'],
        ],
        options: [CREATE, {}],
        counts: { inserted: 3, rejected: 1 },
        result: ['a>z:c', 'c>:', 'd>c:', 'e>d:ae', 'z>:'],
      },
      {
        name: 'a repeated key that only gains a link counts as updated',
        rows: [
          ['a', 'z', ''],
          ['c', null, 'c|a'],
          ['a', 'z', 'c'],
        ],
        options: [CREATE, CREATE],
        counts: { inserted: 2, updated: 1, unchanged: 0 },
        result: ['a>z:c', 'c>:ac', 'z>:'],
      },
      {
        name: 'a repeated key that only loses its parent counts as updated',
        rows: [
          ['a', 'c', 'e', 2],
          ['a', 'a', 'e'],
          ['c', 'z', 'e|c'],
          ['a', null, ''],
        ],
        options: [CREATE, NULL],
        counts: { inserted: 2, updated: 2, unchanged: 0 },
        result: ['a>:', 'c>z:c', 'z>:'],
      },
      {
        name: 'the child of a rejected row is rejected, and a link to either is left out',
        rows: [
          ['a', 'b', ''],
          ['b', null, 'c', 'old'],
          ['c', null, 'a|b|c'],
        ],
        options: [{}, {}],
        counts: { inserted: 1, rejected: 2, notices: times(2, () => ({ code: 'LINK_LEFT_OUT', lines: [3] })) },
        result: ['c>:c'],
      },
    ])('$name', async ({ rows, options, counts, result }) => {
      const db = await databaseWith('sqlite', STAFF);
      expect(await run(db, rows.map(rowOf), ...options)).toMatchObject(counts);
      expect(await stored(db)).toEqual(result);
    });

    test.each(['run', 'chunk'])('a required parent is saved first, under transaction: %s', async (transaction) => {
      const db = await databaseWith('sqlite', [STAFF[0].replace('boss_id integer', '$& not null'), STAFF[1]]);
      await db.query("insert into staff (id, name, boss_id) values (1, 'root', 1)");
      const rows = [
        ['c', 'b', 'a'],
        ['b', 'a', 'c'],
        ['a', 'root', 'b|c'],
      ].map(rowOf);
      expect(await run(db, rows, {}, {}, { transaction })).toMatchObject({ inserted: 3, errors: [] });
      expect(await stored(db)).toEqual(['a>root:bc', 'b>a:c', 'c>b:a', 'root>root:']);
    });

    test('the relations may match different columns', async () => {
      const db = await databaseWith('sqlite', STAFF);
      const rows = [
        ['c', 2, 'a', 3],
        ['b', 1, 'c', 2],
        ['a', 2, 'b|c', 1],
      ].map(rowOf);
      expect(await run(db, rows, { match: 'age' }, {})).toMatchObject({ inserted: 3, errors: [] });
      expect(await stored(db)).toEqual(['a>b:bc', 'b>a:c', 'c>b:a']);
    });
  });

  test('a step between the relations may change what a row names', async () => {
    const db = await databaseWith('sqlite', STAFF);
    const unmark = mapFields({ name: 'name', boss_id: 'boss_id', friends: (row) => row.friends.slice(1) });
    const rows = [
      ['a', 'b', '#c'],
      ['b', null, '#a'],
      ['c', 'a', '#b'],
    ].map(rowOf);
    const report = await load(rows, [relate(db, BOSS), unmark, relateMany(db, FRIENDS)], upsert(db), { batchSize });
    expect(report).toMatchObject({ inserted: 3, errors: [] });
    expect(await stored(db)).toEqual(['a>b:c', 'b>:a', 'c>a:b']);
  });
});

describe('references to the same table', () => {
  test('any graph in any order is stored, at every batch size and transaction mode', async () => {
    const db = await databaseWith('sqlite', STAFF);
    const pointer = fc.option(fc.nat(11));
    const graphs = fc.array(fc.tuple(pointer, pointer), { minLength: 1, maxLength: 12 });
    const modes = fc.constantFrom('run', 'chunk', 'row');
    const property = fc.asyncProperty(
      graphs,
      fc.integer({ min: 1, max: 5 }),
      modes,
      async (graph, size, transaction) => {
        await db.query('delete from staff');
        const name = (index) => (index === null ? null : `n${index % graph.length}`);
        const rows = graph.map(([boss, mentor], index) => ({
          name: name(index),
          boss: name(boss),
          mentor: name(mentor),
        }));
        const steps = [relate(db, BOSS), relate(db, MENTOR)];
        const report = await load(rows, steps, upsert(db), { batchSize: size, chunkSize: size, transaction });
        expect(report).toMatchObject({ inserted: rows.length, errors: [], notices: [] });
        const stored = await tableOf(db, 'staff').through(unrelate(db, BOSS), unrelate(db, MENTOR)).toArray();
        expect(stored).toEqual(expect.arrayContaining(rows.map((row) => expect.objectContaining(row))));
      },
    );
    await fc.assert(property, { seed: 4, numRuns: 100 });
  });

  test('a parent that the saver holds back, for a date that is ambiguous so far, is still found', async () => {
    const db = await databaseWith('sqlite', [STAFF[0].replace('age integer', 'hired date')]);
    const rows = [
      { name: 'b', boss: 'a', hired: '01/02/2020' },
      { name: 'a', boss: null, hired: '03/04/2020' },
      { name: 'c', boss: 'b', hired: '05/06/2020' },
      { name: 'd', boss: null, hired: '25/06/2020' },
    ];
    expect(await load(rows, [relate(db, BOSS)], upsert(db), { batchSize: 1 })).toMatchObject({ inserted: 4 });
    expect(await bosses(db)).toEqual({ a: null, b: 'a', c: 'b', d: null });
  });

  test('rows of one key keep their order, also in a cycle', async () => {
    const db = await databaseWith('sqlite', STAFF);
    const pairs = [
      ['b', 'a'],
      ['b', null],
      ['a', null],
      ['x', 'y'],
      ['x', 'a'],
      ['y', 'x'],
    ];
    expect(await load(staffRows(pairs), [relate(db, BOSS)], upsert(db))).toMatchObject({ inserted: 4, updated: 2 });
    expect(await bosses(db)).toEqual({ a: null, b: null, x: 'a', y: 'x' });
  });

  test.each([1, 100])(
    'a row that becomes or stops being its own parent is updated, in batches of %i',
    async (batchSize) => {
      const db = await databaseWith('sqlite', STAFF);
      const rows = staffRows([
        ['a', 'a'],
        ['a', null],
        ['b', null],
        ['b', 'b'],
      ]);
      expect(await load(rows, [relate(db, BOSS)], upsert(db), { batchSize })).toMatchObject({
        inserted: 2,
        updated: 2,
      });
      expect(await bosses(db)).toEqual({ a: null, b: 'b' });
    },
  );

  test.each([1, 2, 100])(
    'a row does not free a unique value ahead of its turn, in batches of %i',
    async (batchSize) => {
      const db = await databaseWith('sqlite', [STAFF[0].replace('age integer', 'desk integer unique')]);
      const rows = [
        { name: 'b', desk: 1, boss: 'a' },
        { name: 'c', desk: 1 },
        { name: 'a' },
        { name: 'd' },
        { name: 'b', desk: 2 },
      ];
      const { errors } = await load(rows, [relate(db, BOSS)], upsert(db), { batchSize });
      expect(errors.map(([record]) => record)).toEqual([2]);
    },
  );

  test('the rows under a missing or rejected parent are rejected', async () => {
    const db = await databaseWith('sqlite', STAFF);
    const rows = [
      ...staffRows([
        ['c', 'b'],
        ['b', 'nobody'],
        ['e', 'd'],
      ]),
      { name: 'd', age: 'old' },
      { name: 'ok' },
    ];
    const { errors } = await load(rows, [relate(db, BOSS)], upsert(db));
    expect(errors.map(([record]) => record).sort()).toEqual([1, 2, 3, 4]);
    expect(await bosses(db)).toEqual({ ok: null });
  });

  test('a cycle that loses a row says which reference stayed empty', async () => {
    const db = await databaseWith('sqlite', STAFF);
    const rows = [
      { name: 'x', boss: 'y' },
      { name: 'y', boss: 'x', age: 'old' },
    ];
    const { notices } = await load(rows, [relate(db, BOSS)], upsert(db));
    expect(notices).toEqual([
      {
        message: expect.stringContaining('saved without boss_id'),
        code: 'REFERENCE_LEFT_EMPTY',
        facts: { table: 'staff', columns: ['boss_id'] },
        count: 1,
        lines: [1],
      },
    ]);
  });

  test('a row that refers to itself by its own id can fill a NOT NULL column', async () => {
    const db = await databaseWith('sqlite', ['staff (ID, name text, boss_id integer not null references staff)']);
    await from([{ id: 7, name: 'a', boss: 'a' }])
      .through(relate(db, BOSS))
      .to(sqlSaver(db, 'staff'));
    expect(await db.query('select boss_id from staff')).toEqual([{ boss_id: 7 }]);
  });

  test('more rows than memory holds wait on disk, with their positions', async () => {
    const db = await databaseWith('sqlite', STAFF);
    const rows = times(20_000, (index) => ({
      name: `n${index}`,
      boss: index % 2 ? 'odd' : 'even',
      age: index === 5 ? 'old' : 1,
    }));
    const report = await load(
      [...rows, { name: 'odd', boss: 'even' }, { name: 'even' }],
      [relate(db, BOSS)],
      upsert(db),
    );
    expect(report).toMatchObject({ inserted: 20_001, errors: [[6, expect.stringContaining('age: old')]] });
    expect(await db.query('select count(*) as n from staff group by boss_id order by n')).toEqual([
      { n: 1 },
      { n: 9999 },
      { n: 10_001 },
    ]);
  });

  test('rows of another table with the same field names are not held', async () => {
    const teams = 'teams (ID, name text, budget integer, boss_id integer references staff)';
    const db = await databaseWith('sqlite', [...STAFF, teams]);
    const rows = [
      { name: 'a', boss: null },
      { name: 'b', boss: 'b' },
      { name: 'c', boss: null },
    ];
    await load(rows, [relate(db, { ...BOSS, createIfMissing: true })], sqlSaver(db, 'teams'), { batchSize: 1 });
    expect(await db.query('select boss_id from teams order by id')).toEqual(
      [null, 1, null].map((boss_id) => ({ boss_id })),
    );
  });
});
