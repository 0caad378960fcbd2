import { from, sqlSaver } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { count, load, numbered, SERIAL } from './support.ts';

const DEFERRED = [
  'create table parents (id integer primary key)',
  'create table t (id integer primary key, parent integer references parents deferrable initially deferred)',
  'insert into parents values (1)',
];

/** All that a dry run must have in common with the real one. */
async function endOf(run) {
  const { code, message, report } = await run.then(
    (completed) => ({ report: completed }),
    (error) => error,
  );
  return { code, message, ...report, durationMs: undefined, changes: undefined };
}

describe('a deferred foreign key on sqlite', () => {
  test.each(['run', 'chunk'])(
    "fails a dry run as it does the real one, under transaction '%s'",
    async (transaction) => {
      const db = await freshDatabase('sqlite', ...DEFERRED);
      const rows = numbered(5, (id) => ({ parent: id === 3 ? 9 : 1 }));
      const options = transaction === 'run' ? {} : { transaction, chunkSize: 2 };
      const dry = await endOf(load(db, rows, {}, { ...options, dryRun: true }));
      expect(await count(db)).toBe(0);
      expect(dry.code).toBe('CONSTRAINT_VIOLATION');
      expect(dry).toEqual(await endOf(load(db, rows, {}, options)));
    },
  );

  test('fails a dry run that deletes a parent which is referred to', async () => {
    const db = await freshDatabase('sqlite', ...DEFERRED, 'insert into t values (1, 1)');
    const run = (dryRun) => endOf(from([{ id: 2 }]).to(sqlSaver(db, 'parents', { mode: 'sync' }), { dryRun }));
    const dry = await run(true);
    expect(dry.code).toBe('CONSTRAINT_VIOLATION');
    expect(dry).toEqual(await run(false));
  });

  test('does not fail a dry run for an older violation, when keys are off, or in a transaction of the user', async () => {
    const db = await freshDatabase('sqlite', ...DEFERRED, 'pragma foreign_keys = off', 'insert into t values (1, 9)');
    const dry = async (target, parent) => (await load(target, [{ id: 2, parent }], {}, { dryRun: true })).inserted;
    expect(await dry(db, 9)).toBe(1);
    await db.query('pragma foreign_keys = on');
    expect(await dry(db, 1)).toBe(1);
    expect(await db.transaction((joined) => dry(joined, 9))).toBe(1);
  });
});

describe.each(SQL_ENGINES)('explicit and generated ids on %s', (engine) => {
  const generated = (length) => Array.from({ length }, () => ({ name: 'generated' }));
  const rows = [
    ...numbered(30, () => ({ name: 'explicit' })),
    ...generated(30),
    { id: 5 },
    { id: 90 },
    ...generated(2),
  ];

  test.each([{}, { batchSize: 1 }, { transaction: 'row', chunkSize: 10 }])(
    'give a dry run the rejects of the real one, with %o',
    async (options) => {
      const db = await freshDatabase(engine, `create table t (id ${SERIAL[engine]}, name varchar(20))`);
      const dry = await load(db, rows, {}, { ...options, dryRun: true });
      if (engine === 'postgres')
        expect(await db.query('select is_called from t_id_seq')).toEqual([{ is_called: false }]);
      // MySQL keeps its counter where the dry run left it.
      if (engine === 'mysql') await db.query('truncate t');
      expect(dry.records).toEqual([61]);
      expect((await load(db, rows, {}, options)).rejects).toEqual(dry.rejects);
    },
  );
});
