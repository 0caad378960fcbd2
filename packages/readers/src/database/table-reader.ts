import { invalidOption, type Reader } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { mongoReader } from '../mongo/index.ts';
import { sqlReader } from '../sql/index.ts';
import { mongoSelection } from './mongo-selection.ts';
import type { TableSelection } from './selection.ts';
import { sqlSelection } from './sql-selection.ts';

/** The reader of a table or collection, whichever the database has. */
export function tableReader(database: Database, table: string, selection: TableSelection = {}): Reader {
  const { conditions = [], joins = [], orderBy = [], query } = selection;
  if (query !== undefined && conditions.length + joins.length + orderBy.length > 0) {
    throw invalidOption('fromQuery', 'it cannot be combined with where, join or orderBy', 'Write them in the query.');
  }
  return storeOf(database, 'tableReader').model === 'documents'
    ? mongoReader(database, table, mongoSelection(selection))
    : sqlReader(database, sqlSelection(table, selection));
}
