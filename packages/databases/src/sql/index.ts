export {
  coercionProblem,
  columnNames,
  columnOf,
  findColumn,
  isIndexed,
  isUnique,
  ownColumn,
  refersToItself,
} from './columns.ts';
export type {
  Connection,
  Driver,
  LaggingId,
  LoadTarget,
  Merged,
  MergedRow,
  MergePlan,
  Page,
  Result,
} from './connection.ts';
export { rowDecoder, valueDecoder } from './decode-rows.ts';
export {
  doubleQuote,
  type Join,
  type LoadPurpose,
  type NewColumn,
  readingsOf,
  type SqlDialect,
  type StagingTable,
  singleQuote,
  tableDefinition,
} from './dialect.ts';
export { type DriverNotice, reportNotices, unknownParameter } from './driver-notices.ts';
export { ByteRows } from './encoding/byte-rows.ts';
export {
  type ColumnEncoder,
  type EncodedRows,
  encodeCells,
  type RowEncoder,
  safeLength,
} from './encoding/row-encoder.ts';
export { cellText, hexOf, TabText } from './encoding/tab-text.ts';
export { type HeldRows, temporaryName } from './held-rows.ts';
export { nativeTypeOf, withNativeType } from './native-type.ts';
export { notAQuery, OpenCursors } from './open-cursors.ts';
export { labelOf, lending, tested } from './pool-driver.ts';
export { accessOf, grantHint, privilegeError, type TableAccess } from './privileges.ts';
export type { Savepoint } from './session/savepoints.ts';
export type { SqlSession } from './session/sql-session.ts';
export { turnsOf } from './session/turns.ts';
export { type SqlStore, sqlStoreOf } from './sql-store.ts';
export {
  compareRows,
  type KeyedRows,
  narrowed,
  takesUniqueValues,
  updateRows,
} from './statements/compare-rows.ts';
export { conditionsOf, isAmong } from './statements/conditions.ts';
export { addColumns, checkMayCreate, createTable } from './statements/create-table.ts';
export { insertRows, loadable, weightOf } from './statements/insert-rows.ts';
export { firstOfEqualKeys, removeByKey, selectByKey, stagingLimit } from './statements/keyed-rows.ts';
export { insertAll, noteRowsLeft } from './statements/row-counts.ts';
export { mayLeaveRows, type SqlColumn, type SqlTable } from './table.ts';
export { FOREIGN_CASCADE, foreignCascade } from './view/foreign-cascade.ts';
export { foreignReference, guardedColumns, hasUnknownReference } from './view/reference-guard.ts';
export { sqlView } from './view/sql-view.ts';
export {
  addedColumns,
  andInScope,
  andInView,
  confinedCoercer,
  fillsNull,
  isScopeColumn,
  touchedColumn,
  withSupplied,
} from './view/view-cells.ts';
