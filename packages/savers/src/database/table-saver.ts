import type { Saver } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { MONGO_SAVER_OPTIONS, type MongoSaverOptions, mongoSaver } from '../mongo/mongo-saver.ts';
import { sqlSaver } from '../sql/sql-saver.ts';
import { SQL_SAVER_OPTIONS, type SqlSaverOptions } from '../sql/sql-saver-options.ts';

/** The options of either saver. Each refuses those that only the other has. */
export type TableSaverOptions = SqlSaverOptions & MongoSaverOptions;

function saverFor(database: Database): { make: typeof tableSaver; options: object } {
  return storeOf(database, 'tableSaver').model === 'documents'
    ? { make: mongoSaver, options: MONGO_SAVER_OPTIONS }
    : { make: sqlSaver, options: SQL_SAVER_OPTIONS };
}

/** The saver of a table or collection, whichever the database has. */
export function tableSaver(database: Database, table: string, options: TableSaverOptions = {}): Saver {
  return saverFor(database).make(database, table, options);
}

/** The options that `tableSaver` takes for this database. */
export function tableSaverOptionNames(database: Database): string[] {
  return Object.keys(saverFor(database).options);
}
