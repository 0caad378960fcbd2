import { type Catalog, listObjects, type OwnedKey, onConnection, throughConnections } from '../catalog/index.ts';
import type { Database } from '../contracts/index.ts';
import { doubleQuote, sqlStoreOf } from '../sql/index.ts';
import { OBJECTS, USED_NAMES } from './postgres-catalog-queries.ts';
import type { PostgresConnection } from './postgres-connection.ts';
import { quotedTable, tableDdl } from './postgres-ddl.ts';
import { type NativeTable, readDefinition } from './postgres-definition.ts';

const OWNERSHIP = `select pg_has_role(r.relowner, 'usage') as owns, r.relnamespace::regnamespace::text as schema
  from pg_class r where r.oid = $1::regclass`;

/** One transaction holds the snapshot, and each reader joins it on a connection of its own. */
function withSnapshot<T>(database: Database, work: (snapshot: Database) => Promise<T>): Promise<T> {
  const { driver } = sqlStoreOf(database, 'copy');
  return onConnection(database, async (holder) => {
    await holder.query('begin isolation level repeatable read read only');
    await holder.query('set local idle_in_transaction_session_timeout = 0');
    const [[id]] = (await holder.query('select pg_export_snapshot()')).rows;
    const acquire = async (): Promise<PostgresConnection> => {
      const connection = (await driver.acquire()) as PostgresConnection;
      connection.snapshot = id as string;
      return connection;
    };
    const result = await work(throughConnections(database, acquire));
    await holder.rollback();
    return result;
  });
}

/** A key that is not deferrable is made so until the work ends. Only its table's owner may do that. */
async function deferKeys(transaction: Database, keys: readonly OwnedKey[], work: () => Promise<void>): Promise<false> {
  const undos: string[] = [];
  for (const { owner, key } of keys) {
    const table = quotedTable(owner);
    const [{ owns, schema }] = await transaction.query(OWNERSHIP, [table]);
    if (!key.timing && !owns) continue;
    const alter = `alter table ${table} alter constraint ${doubleQuote(key.name)}`;
    if (!key.timing) undos.push(`${alter} not deferrable`);
    if (!key.timing) await transaction.query(`${alter} deferrable`);
    await transaction.query(`set constraints ${schema}.${doubleQuote(key.name)} deferred`);
  }
  await work();
  for (const sql of ['set constraints all immediate', ...undos]) await transaction.query(sql);
  return false;
}

export const catalog: Catalog<NativeTable> = {
  names: { longest: 63, unit: 'bytes', foldsCase: false, hasSchemas: true, indexesPerTable: false },
  checksNewKeys: true,
  usualTime: 'instant',
  parallelLoads: 3,
  outpacesClient: true,

  list: (database) => listObjects(database, OBJECTS),
  read: readDefinition,
  usedNames: (database) => database.query(USED_NAMES),
  ddl: tableDdl,
  async drop(database, tables) {
    await database.query(`drop table if exists ${tables.map(quotedTable).join(', ')}`);
  },
  withSnapshot,
  deferKeys,
};
