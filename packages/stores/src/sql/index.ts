export {
  columnNames,
  columnOf,
  findColumn,
  isIndexed,
  isUnique,
  misfitProblem,
  ownColumn,
  refersToItself,
} from './columns.ts';
export {
  type Comparison,
  compareRows,
  type KeyedRows,
  narrowed,
  takesUniqueValues,
  updateRows,
} from './compare-rows.ts';
export { conditionsOf, isAmong } from './conditions.ts';
export type {
  BlockColumns,
  Connection,
  CsvForm,
  Driver,
  LaggingId,
  Loader,
  LoadTarget,
  Page,
  Result,
} from './connection.ts';
export { createTable } from './create-table.ts';
export { rowDecoder, valueDecoder } from './decode-rows.ts';
export {
  type Dialect,
  doubleQuote,
  type Join,
  type NewColumn,
  readingsOf,
  type SqlColumn,
  type SqlTable,
  type Stage,
  singleQuote,
  tableDefinition,
} from './dialect.ts';
export { checkStored, insertRows, loadable, weightOf } from './insert-rows.ts';
export { firstOfEqualKeys, selectByKey, stageLimit } from './keyed-rows.ts';
export { notAQuery, OpenCursors } from './open-cursors.ts';
export { labelOf, lending, tested } from './pool-driver.ts';
export type { Savepoint } from './savepoints.ts';
export { type SqlStore, sqlDatabase, sqlStoreOf } from './sql-database.ts';
export type { SqlSession } from './sql-session.ts';
export { streamLoader } from './stream-loader.ts';
export { hexOf } from './tab-text.ts';
export { turnsOf } from './turns.ts';
