export { type Keeping, noteKeeping } from './overwrite-notices.ts';
export {
  type OnDuplicate,
  type SavedRow,
  type SaveHookContext,
  type SaveMode,
  TABLE_OPTIONS,
  type TableOptions,
  type TableRules,
  tableRules,
} from './table-options.ts';
