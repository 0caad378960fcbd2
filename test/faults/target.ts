import { connect, from } from 'rowpipe';
import { expect, onTestFinished, vi } from 'vitest';
import { openFiles, withMongo, workOn } from '../conformance/probes.ts';
import { saverFor, tableOf } from '../relations/shop.ts';
import { freshUrl } from '../support/databases.ts';

export const PATIENCE = { timeout: 10_000, interval: 50 };

export const rowsUpTo = (count: number, first = 1) =>
  Array.from({ length: count - first + 1 }, (_, index) => ({ id: first + index, name: `row ${first + index}.` }));

export const csvOf = (rows) => `id,name\n${rows.map(({ id, name }) => `${id},${name}\n`).join('')}`;

const TABLES = {
  sqlite: "select name from sqlite_master where type = 'table' union all select name from sqlite_temp_master",
  postgres: `select relname as name from pg_class
    where relkind = 'r' and (relnamespace = 'public'::regnamespace or relpersistence = 't')`,
  mysql: 'select table_name as name from information_schema.tables where table_schema = database()',
};

const WAITING = {
  postgres: "select 1 from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'",
  mysql: `select 1 from information_schema.innodb_trx join information_schema.processlist on id = trx_mysql_thread_id
    where db = database() and trx_state = 'LOCK WAIT'`,
};

/** A database whose table `items` holds one row, with the id 0. */
export async function freshTarget(engine: string, constraint = 'primary key') {
  const url = await freshUrl(engine);
  const open = async (address = url) => {
    const opened = await connect(address);
    onTestFinished(() => opened.close());
    return opened;
  };
  const db = await open();
  const mongo = db.engine === 'mongodb';
  if (!mongo) await db.query(`create table items (id integer ${constraint}, name varchar(40))`);
  const typed = mongo ? { fieldTypes: { id: 'int' } } : {};
  await from([{ id: 0, name: 'kept' }]).to(saverFor(db, 'items', mongo && constraint ? { key: 'id' } : {}));

  const ids = async () => (await tableOf(db, 'items').column('id').toArray()).map(Number).sort((a, b) => a - b);
  const tables = async () => {
    const found = mongo
      ? withMongo(url, (client) => client.db().listCollections().toArray())
      : db.query(TABLES[engine]);
    return (await found).map(({ name }) => name).sort();
  };
  const idle = () => vi.waitFor(async () => expect(await workOn(db, url), 'work on the server').toBe(0), PATIENCE);
  return {
    url,
    db,
    open,
    ids,
    tables,
    idle,
    saver: (options = {}, database = db) => saverFor(database, 'items', { ...typed, ...options }),
    /** The table has its own row and the first `count` of the source's, and nothing else of a run is left. */
    async expectOnly(count = 0, others: string[] = []) {
      await idle();
      expect(await ids()).toEqual([0, ...rowsUpTo(count).map(({ id }) => id)]);
      await vi.waitFor(async () => expect(await tables()).toEqual([...others, 'items']), PATIENCE);
      expect(openFiles()).toEqual([]);
    },
    /** InnoDB renews its list of transactions only when it has not been read for a tenth of a second. */
    untilWaiting: (count: number) =>
      vi.waitFor(async () => expect(await db.query(WAITING[engine])).toHaveLength(count), {
        ...PATIENCE,
        interval: 150,
      }),
  };
}
