export { isEmpty, isRow, requireRow } from './cells.ts';
export { treeBuilder } from './path-tree.ts';
export { isSourceNames, missingColumn, type Source, SourceFinder, type SourceName } from './source-finder.ts';
export { LOOP, loopsIn, splitPath } from './split-path.ts';
