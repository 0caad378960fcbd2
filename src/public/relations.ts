export { type FunctionSaverOptions, functionSaver } from '@rowpipe/savers/function';
export { routeSaver, type TableFeed, tablesSaver, teeSaver } from '@rowpipe/savers/routing';
export {
  type ChildrenOptions,
  children,
  type EmbedChildrenOptions,
  embedChildren,
  type Lookup,
  lookup,
  type RelateManyOptions,
  type RelateOptions,
  type RowLookupOptions,
  relate,
  relateMany,
  type UnrelateManyOptions,
  type UnrelateOptions,
  unrelate,
  unrelateMany,
} from '@rowpipe/transforms/relations';
