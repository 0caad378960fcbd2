// The build of PostgreSQL 18 has no translations, so these tests start the system's own PostgreSQL.
import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { connect, from, sqlSaver } from 'rowpipe';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { numbered } from '../../sql/support.ts';
import { findProgram } from '../../support/programs.ts';
import { SERVERS } from '../../support/servers.ts';
import { ServerProcess } from '../../support/servers-process.ts';
import { startGermanPostgres } from './german-postgres.ts';

const server = new ServerProcess();
let db: Awaited<ReturnType<typeof connect>>;

beforeAll(async () => {
  const { folders } = SERVERS.find(({ program }) => program === 'postgres');
  const url = await startGermanPostgres(server, dirname(realpathSync(findProgram('postgres', folders))));
  db = await connect(url);
  await db.query(`create extension hstore; create extension ltree; create extension cube;
    create table t (id int unique, n int check (n > 0), address inet, query tsquery, pairs hstore, path ltree, box cube,
      steps jsonpath, raises text);
    create function guard() returns trigger language plpgsql as $$ begin
      if new.raises = 'a fault' then perform from missing; end if;
      if new.raises is not null then raise 'nein' using errcode = new.raises; end if; return new; end $$;
    create trigger guard before insert on t for each row execute function guard()`);
});

afterAll(async () => {
  await db?.close();
  await server.stop();
});

async function rejectsWith(bad, options = {}) {
  await db.query('truncate t');
  const rejects = [];
  const onReject = ({ origin, problems }) => rejects.push({ record: origin.record, ...problems[0] });
  const rows = numbered(30, (id) =>
    id === 17 ? bad : Object.fromEntries(Object.keys(bad).map((name) => [name, name === 'id' ? id : null])),
  );
  await from(rows).to(sqlSaver(db, 't', options), { maxErrors: 1, onReject });
  return rejects;
}

test('a violation has its row, field and reason code, and does not show the whole row', async () => {
  expect(await rejectsWith({ id: 3 })).toMatchObject([
    { record: 17, field: 'id', reasonCode: 'UNIQUE_VIOLATION', reason: expect.stringContaining('Schlüssel') },
  ]);
  expect(await rejectsWith({ n: -77 })).toMatchObject([
    { record: 17, reasonCode: 'CHECK_VIOLATION', reason: expect.not.stringContaining('-77') },
  ]);
});

test.each(['U0001', '42501', '28000', '0A000', 'XX000'])("a trigger's own code %s rejects its row", async (raises) => {
  expect(await rejectsWith({ raises })).toMatchObject([{ record: 17, reason: 'nein', facts: { sqlState: raises } }]);
});

test('a fault in a trigger is no fault of a row', async () => {
  await expect(rejectsWith({ raises: 'a fault' })).rejects.toMatchObject({ code: 'DATABASE_ERROR' });
});

test.each([{ address: 'x' }, { query: 'a & & b' }, { pairs: 'a=>' }, { path: 'a..b' }, { box: '(1' }, { steps: '$$' }])(
  'a value that its type cannot parse rejects its row: %j',
  async (bad) => {
    const expected = [{ record: 17, code: 'INVALID_VALUE' }];
    expect(await rejectsWith(bad)).toMatchObject(expected);
    expect(await rejectsWith(bad, { key: 'id' })).toMatchObject(expected);
  },
);
