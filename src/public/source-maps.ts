export {
  type SourceMap,
  type SourceMapDefinition,
  type SourceMapOptions,
  type SourceMapRunOptions,
  sourceMap,
} from '@rowpipe/jobs/source-map';
