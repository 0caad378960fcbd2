import { connect, from, sqlSaver } from 'rowpipe';
import { describe, expect, onTestFinished, test } from 'vitest';
import { freshUrl, SQL_ENGINES } from '../support/databases.ts';

// The URLs that need a certificate or a pooler are in test/hosted/postgres.
describe.runIf(SQL_ENGINES.includes('postgres'))('a PostgreSQL server without TLS', () => {
  test('is used under sslmode=prefer, with a notice', async () => {
    const db = await connect(`${await freshUrl('postgres')}?sslmode=prefer`);
    onTestFinished(() => db.close());
    await db.query('create table t (id int)');
    const { notices } = await from([{ id: 1 }]).to(sqlSaver(db, 't'));
    expect(notices).toMatchObject([{ code: 'CONNECTION_NOT_ENCRYPTED' }]);
  });

  test.each(['sslmode=require', 'sslmode=no-verify', 'ssl=true', 'requiressl=1', 'sslaccept=strict'])(
    'is refused under %s',
    async (query) => {
      await expect(connect(`${await freshUrl('postgres')}?${query}`)).rejects.toMatchObject({
        code: 'CONNECTION_FAILED',
      });
    },
  );
});
