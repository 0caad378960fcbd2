export { pairNames } from './pair-names.ts';
export { isOwnTable, selectsTables, selectTables, TABLE_SELECTION, type TableSelection } from './select-tables.ts';
export { checkSourceScope, lackingScope, requireScopeOf } from './table-scopes.ts';
export { canReadTwice, fileNameFor, isFolder, isWorkbook, type TableSet, withTableSet } from './table-set.ts';
