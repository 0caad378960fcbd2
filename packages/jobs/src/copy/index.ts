export { COPY_SETTINGS, type CopySettings, SOURCE_OPTIONS, type SourceOptions } from './copy-options.ts';
export { databaseAddressOf, localPathOf } from './database-address.ts';
export { DatabaseEnd } from './database-end.ts';

export { rejectsSaver } from './rejects-saver.ts';
export { routeOptions } from './route-options.ts';
export { FRAME_OPTIONS, optionsAmong, REJECTS_READING, savingOptions } from './saving-options.ts';
export {
  type FileSource,
  isDatabaseEnd,
  openSource,
  primaryKeyIn,
  type SourceChoice,
  sourceReader,
} from './source-end.ts';

export { tableNameOf } from './table-names.ts';
export { confineEnds, lendEnds, type OpenCopy, withCopy } from './with-copy.ts';
