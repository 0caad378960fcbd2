import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { onTestFinished } from 'vitest';

const DESCRIPTORS = '/proc/self/fd';

/** The temporary and scratch files that this process has open, unlinked ones included. Only Linux tells. */
export function openFiles() {
  const targetOf = (descriptor: string) => {
    try {
      return readlinkSync(`${DESCRIPTORS}/${descriptor}`);
    } catch {
      return '';
    }
  };
  const targets = existsSync(DESCRIPTORS) ? readdirSync(DESCRIPTORS).map(targetOf) : [];
  return targets.filter((path) => /\/rowpipe-(test-|[\da-f]{8}-)/.test(path) && !/\.db(-\w+)?$/.test(path));
}

const BUSY = {
  postgres: `select 1 from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()
    and backend_type = 'client backend' and state <> 'idle'`,
  mysql: `select 1 from information_schema.processlist where db = database() and id <> connection_id()
    and command <> 'Sleep'`,
};

/** The statements, transactions and cursors that are under way on a database. */
export async function workOn(db, url: string) {
  if (db.engine === 'sqlite')
    return db.query('vacuum').then(
      () => 0,
      () => 1,
    );
  if (db.engine !== 'mongodb') return (await db.query(BUSY[db.engine])).length;
  return withMongo(url, async (client) => {
    const ns = new RegExp(`^${client.db().databaseName}\\.`);
    const stages = [{ $currentOp: { idleCursors: true } }, { $match: { ns, type: 'idleCursor' } }];
    return (await client.db('admin').aggregate(stages).toArray()).length;
  });
}

export async function withMongo(url: string, work) {
  const { MongoClient } = await import('mongodb');
  const client = new MongoClient(url);
  return work(client).finally(() => client.close());
}

/** A transaction that stays open until it is rolled back, at the latest when the test ends. */
export function openTransaction(db) {
  return new Promise((opened) => {
    const ended = db
      .transaction(
        (inside) =>
          new Promise((_, undo) => {
            const rollback = () => {
              undo(new Error('rolled back'));
              return ended;
            };
            opened({ query: (sql) => inside.query(sql), rollback });
          }),
      )
      .catch(() => {});
  }).then((transaction) => {
    onTestFinished(transaction.rollback);
    return transaction;
  });
}
