import { from, relate, sqlReader, sqlSaver } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { count, load, numbered } from '../../sql/support.ts';
import { freshDatabase } from '../../support/databases.ts';
import { failureOf } from '../../tables/fresh-table.ts';

const UPSERT = { key: 'id', onDuplicate: 'update' };
const codesOf = ({ notices }) => notices.map(({ code }) => code);

/** A table of two rows, on which the role has only these privileges. */
const granting = (...grants) =>
  freshDatabase(
    'postgres',
    `create table t (id serial primary key, name text, secret text); insert into t (name) values ('a'), ('b');
     revoke all on t, t_id_seq from app; ${grants.map((grant) => `grant ${grant} to app;`).join('')}`,
  );

describe('a missing privilege', () => {
  test.each([
    ['an append', {}, { name: 'x' }, [], 'GRANT INSERT ON t TO app; GRANT USAGE ON SEQUENCE t_id_seq TO app;'],
    [
      'an upsert',
      UPSERT,
      { id: 1, name: 'x' },
      ['insert, select (id) on t'],
      'GRANT SELECT ("name"), UPDATE ON t TO app;',
    ],
    ['a sync', { mode: 'sync', key: 'id' }, { id: 1 }, ['select, insert on t'], 'GRANT DELETE ON t TO app;'],
    ['an overwrite', { mode: 'overwrite' }, { id: 1 }, ['insert on t'], 'GRANT DELETE ON t TO app;'],
  ])('stops %s with the GRANT that then lets it run', async (_, options, row, grants, missing) => {
    const db = await granting(...grants);
    const run = () => from([row]).to(sqlSaver(db, 't', options));
    expect(await failureOf(run())).toMatchObject({ code: 'DATABASE_ERROR', message: expect.stringContaining(missing) });
    await db.query(missing);
    expect(await run()).toMatchObject({ status: 'completed' });
  });

  test('stops the creation of a table, a reader and a relation in the same way', async () => {
    const db = await granting('select (id, name) on t');
    await db.query('create table items (t_id int)');
    const related = from([{ t: 'new' }]).through(
      relate(db, { from: 't', table: 't', match: 'name', as: 't_id', createIfMissing: true }),
    );
    const messageOf = async (run) => (await failureOf(run)).message;
    expect(await messageOf(from([{ id: 1 }]).to(sqlSaver(db, 'fresh')))).toContain(
      'GRANT CREATE ON SCHEMA public TO app;',
    );
    expect(await messageOf(from(sqlReader(db, 't')).toArray())).toContain('GRANT SELECT ("secret") ON t TO app;');
    expect(await messageOf(related.to(sqlSaver(db, 'items')))).toContain('GRANT INSERT ON t TO app;');
  });
});

test.each([false, true])('column grants are enough for an upsert (dry run: %s)', async (dryRun) => {
  const db = await granting('select (id, name), insert (id, name), update (name) on t');
  const report = await load(
    db,
    numbered(3, () => ({ name: 'b' })),
    UPSERT,
    { dryRun },
  );
  expect(report).toMatchObject({ inserted: 1, updated: 1, unchanged: 1 });
});

describe('after a load with ids', () => {
  const nextId = async (db) => (await db.query("select nextval('t_id_seq') as id"))[0].id;

  test.each(['usage', 'usage, select', 'update', 'all'])(
    '%s on the sequence moves it past them, and never back',
    async (privileges) => {
      const db = await granting('select, insert on t', `${privileges} on t_id_seq`);
      expect(codesOf(await load(db, [{ id: 500 }]))).toEqual([]);
      expect(await nextId(db)).toBe(501);
      await load(db, [{ id: 100 }]);
      expect(await nextId(db)).toBeGreaterThan(501);
    },
  );

  test.each([
    [['insert on t'], 500],
    [['select, insert on t', 'usage on t_id_seq'], 2_000_000_000],
  ])('the rows stay, and a notice says that the sequence could not be moved: %j', async (grants, id) => {
    const db = await granting(...grants);
    const [notice] = (await load(db, [{ id }])).notices;
    expect([notice.code, await count(db), await nextId(db)]).toEqual(['SEQUENCE_NOT_MOVED', 3, 3]);
    for (const grant of notice.facts.grants) await db.query(grant);
    await load(db, [{ id: 50 }]);
    expect(await nextId(db)).toBe(id + 1);
  });
});

describe("where all may read, and only a row's owner may write", () => {
  const shared = () =>
    freshDatabase(
      'postgres',
      `create table t (id int primary key, owner text default 'app', name text, gone boolean);
       insert into t values (1, 'app', 'a'), (2, 'other', 'b'), (3, 'app', 'c'), (4, 'other', 'd');
       alter table t enable row level security;
       create policy reading on t for select using (true); create policy writing on t using (owner = current_user)`,
    );

  test("an update of another's row is a reject", async () => {
    const db = await shared();
    expect(
      await load(
        db,
        numbered(2, () => ({ name: 'new' })),
        UPSERT,
      ),
    ).toMatchObject({ updated: 1, records: [2] });
    expect(await count(db, "t where name = 'new'")).toBe(1);
  });

  test('a row that the policy refuses is a reject', async () => {
    const report = await load(await shared(), [{ id: 5 }, { id: 6, owner: 'other' }, { id: 7 }]);
    expect(report).toMatchObject({ inserted: 2, rejects: [{ record: 2, code: 'CONSTRAINT_VIOLATION' }] });
  });

  test.each([
    [{ mode: 'sync', key: 'id' }, 1],
    [{ mode: 'sync', key: 'id', softDelete: 'gone' }, 1],
    [{ mode: 'overwrite' }, 2],
  ])('the rows that %j cannot delete are reported', async (options, deleted) => {
    const report = await load(await shared(), [{ id: 1 }], options);
    expect(report).toMatchObject({ deleted, notices: [{ code: 'ROWS_NOT_DELETED', facts: { table: 't', count: 2 } }] });
  });
});
