export {
  type Catalog,
  type NameRules,
  type OwnedKey,
  type Prerequisite,
  runStatement,
  type Statement,
  type TableDdl,
} from './catalog.ts';
export { columnRules, createTableText, type DefaultWriter, foreignKeyClause, indexParts } from './ddl-parts.ts';
export { listObjects } from './list-objects.ts';
export { onConnection, throughConnections, withSingleSnapshot } from './snapshot.ts';
export { bracketItems, masked, portableDefault, unquoted } from './sql-text.ts';
export {
  CASE_COUNTS,
  type ColumnDefinition,
  type IndexDefinition,
  type KeyDefinition,
  type LeftOut,
  NOT_COPIED,
  NOT_TRANSLATED,
  type PortableDefault,
  primaryKeyOf,
  type TableDefinition,
  VALUES_ONLY,
} from './table-definition.ts';
