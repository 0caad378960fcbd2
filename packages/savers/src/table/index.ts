export {
  checkSafeToDelete,
  noteNothingDeleted,
  noteOneTransaction,
  noteRestored,
  type Restored,
} from './deletion-guards.ts';
export {
  actionFor,
  type DuplicateRules,
  duplicateProblem,
  updatesDuplicates,
} from './duplicate-policy.ts';
export { checkDateFormat, TEXT_FORMAT_OPTIONS, type TextFormatOptions } from './format-options.ts';
export { hookContext } from './hook-context.ts';
export { noteTouchedField, saverView } from './saver-view.ts';
export {
  deletes,
  type OnDuplicate,
  type SavedRow,
  type SaveHookContext,
  type SaveMode,
  TABLE_OPTIONS,
  type TableOptions,
  type TableRules,
  tableRules,
} from './table-options.ts';
export { idsNamedBy, namedRows, noteReferenceLost, type TableRelations, tableRelations } from './table-relations.ts';
