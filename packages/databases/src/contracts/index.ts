export {
  type Association,
  type AssociationResult,
  type AssociationWriter,
  isAssociation,
  type Parent,
} from './association.ts';
export { bisectWrites } from './bisect-writes.ts';
export { columnNameIn, tableNamed } from './by-name.ts';
export { type Capabilities, DOCUMENT_CAPABILITIES, SQL_CAPABILITIES } from './capabilities.ts';
export { type ConnectOptions, type Database, isDatabase, STORE, type Store, storeOf } from './database.ts';
export {
  type AddToStored,
  type CompleteEmbedded,
  type OwnedRows,
  type RelationHooks,
  relationHooksOf,
  type SelfReference,
} from './relation-hooks.ts';
export { cannotConfine, checkScope, nameInScope, narrowScope, OUT_OF_SCOPE, type Scope, scopeKey } from './scope.ts';
export { scopedDatabase, scopeOf, unscoped } from './scoped-database.ts';
export { type FindOptions, isRowError, RowError, type Session } from './session.ts';
export type { ForeignKey, GeneratedValues, Table, TableColumn } from './table.ts';
export {
  defaultValue,
  foreignKeyWithin,
  GENERATED_VALUES,
  isPlainView,
  keyWithin,
  requireScope,
  type TableView,
  unfitValue,
} from './table-view.ts';
