export {
  type Association,
  type AssociationResult,
  type AssociationWriter,
  isAssociation,
  type Parent,
} from './association.ts';
export { bisectWrites } from './bisect-writes.ts';
export { type Capabilities, DOCUMENT_CAPABILITIES, SQL_CAPABILITIES } from './capabilities.ts';
export { type ConnectOptions, type Database, isDatabase, STORE, type Store, storeOf } from './database.ts';
export {
  type AddToStored,
  type OwnedRows,
  type RelationHooks,
  relationHooksOf,
  type SelfReference,
} from './relation-hooks.ts';
export { type FindOptions, isRowError, RowError, type Session } from './session.ts';
export type { ForeignKey, Table, TableColumn } from './table.ts';
