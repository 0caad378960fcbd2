export { isBlankText, isEmpty, isRow, requireRow } from './cells.ts';
export { treeBuilder } from './path-tree.ts';
export { copyingEntries, fieldsWhere, hasFields, rowCopier } from './row-copier.ts';
export {
  isSourceNames,
  missingColumn,
  noticeMissingColumn,
  readExpression,
  type Source,
  SourceFinder,
  type SourceName,
} from './source-finder.ts';
export { LOOP, loopsIn, splitPath } from './split-path.ts';
