export type { SourceMapDefinition } from './definition.ts';
export { partsOfMap, type SourceMap, sourceMap } from './source-map.ts';
export { SOURCE_MAP_OPTIONS, type SourceMapOptions, type SourceMapRunOptions } from './source-map-options.ts';
