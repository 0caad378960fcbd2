export { type Database, isDatabase, STORE, type Store, storeOf } from './database.ts';
export { type Dependent, type DependentResult, type DependentWriter, isDependent, type Parent } from './dependent.ts';
export { type FindOptions, Refusal, type Session, type Violation } from './session.ts';
export { SourceSpelling } from './source-spelling.ts';
export type { ForeignKey, Table, TableColumn } from './table.ts';
