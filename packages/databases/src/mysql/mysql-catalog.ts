import { type Catalog, listObjects, withSingleSnapshot } from '../catalog/index.ts';
import { runUnchecked, tableDdl } from './mysql-ddl.ts';
import { type NativeTable, readDefinition } from './mysql-definition.ts';
import { backtick } from './mysql-dialect.ts';

const OBJECTS = `select table_name as name, case table_type when 'VIEW' then 'view' when 'SEQUENCE' then 'sequence' else 'table' end as kind
  from information_schema.tables where table_schema = database() and table_type <> 'TEMPORARY'
  union all select routine_name, 'routine' from information_schema.routines where routine_schema = database()
  union all select event_name, 'event' from information_schema.events where event_schema = database() order by 1`;

const USED_NAMES = `select index_name as name, table_name as \`table\` from information_schema.statistics where table_schema = database()
  union select constraint_name, table_name from information_schema.table_constraints where constraint_schema = database()`;

const SNAPSHOT = [
  'set transaction isolation level repeatable read',
  'start transaction with consistent snapshot, read only',
];

export const catalog: Catalog<NativeTable> = {
  // Whether the case of a table's name counts depends on the server's file system.
  names: { longest: 64, unit: 'characters', foldsCase: true, hasSchemas: false, indexesPerTable: true },
  checksNewKeys: false,
  usualTime: 'datetime',
  parallelLoads: 3,

  list: (database) => listObjects(database, OBJECTS),
  read: readDefinition,
  usedNames: (database) => database.query(USED_NAMES),
  ddl: tableDdl,
  drop: (database, tables) => runUnchecked(database, `drop table if exists ${tables.map(backtick).join(', ')}`),
  withSnapshot: (database, work) => withSingleSnapshot(database, SNAPSHOT, work),

  async deferKeys(transaction, _keys, work) {
    await transaction.query('set foreign_key_checks = 0');
    const restore = (): Promise<unknown> => transaction.query('set foreign_key_checks = default');
    await work().catch(async (error) => {
      await restore().catch(() => {});
      throw error;
    });
    await restore();
    return true;
  },
};
