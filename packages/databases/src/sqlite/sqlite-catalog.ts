import { type Catalog, listObjects, withSingleSnapshot } from '../catalog/index.ts';
import type { Database } from '../contracts/index.ts';
import { doubleQuote } from '../sql/index.ts';
import { tableDdl } from './sqlite-ddl.ts';
import { type NativeTable, readDefinition } from './sqlite-definition.ts';

const OBJECTS = `select name, replace(type, 'virtual', 'virtual table') as kind from pragma_table_list
  where schema = 'main' and type <> 'shadow' and name not like 'sqlite\\_%' escape '\\' order by name`;

/** A transaction's snapshot is taken at its first read. */
const SNAPSHOT = ['begin', 'select count(*) from sqlite_master'];

/** The setting cannot change inside a transaction. */
async function withoutKeyChecks<T>(database: Database, work: () => Promise<T>): Promise<T> {
  const [{ foreign_keys: before }] = await database.query('pragma foreign_keys');
  await database.query('pragma foreign_keys = 0');
  try {
    return await work();
  } finally {
    await database.query(`pragma foreign_keys = ${Number(before)}`);
  }
}

export const catalog: Catalog<NativeTable> = {
  names: { longest: 1000, unit: 'characters', foldsCase: true, hasSchemas: false, indexesPerTable: false },
  checksNewKeys: false,
  usualTime: 'datetime',
  parallelLoads: 1,

  list: (database) => listObjects(database, OBJECTS),
  read: readDefinition,
  usedNames: (database) => database.query('select name, tbl_name as "table" from sqlite_master'),
  ddl: async (_database, table) => tableDdl(table),
  drop: (database, tables) =>
    withoutKeyChecks(database, async () => {
      for (const table of tables) await database.query(`drop table if exists ${doubleQuote(table)}`);
    }),
  withSnapshot: (database, work) => withSingleSnapshot(database, SNAPSHOT, work),
  whileLoading: withoutKeyChecks,

  // A rollback turns the setting off by itself. Turning it off forgets the violations.
  async deferKeys(transaction, _keys, work) {
    await transaction.query('pragma defer_foreign_keys = 1');
    await work();
    await transaction.query('pragma defer_foreign_keys = 0');
    return true;
  },
};
