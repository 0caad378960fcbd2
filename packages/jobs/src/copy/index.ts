export { COPY_SETTINGS, type CopySettings, SOURCE_OPTIONS, type SourceOptions } from './copy-options.ts';
export { databaseAddressOf, localPathOf } from './database-address.ts';
export { DatabaseEnd } from './database-end.ts';

export { rejectsSaver } from './rejects-saver.ts';
export { routeOptions } from './route-options.ts';
export { FRAME_OPTIONS, optionsAmong, REJECTS_READING, rejectsOptions, savingOptions } from './saving-options.ts';
export { type FileSource, openSource, type SourceChoice } from './source-end.ts';
export { isDatabaseEnd, sourceReader } from './source-reader.ts';
export { tableNameOf } from './table-names.ts';
export { confineEnds, lendEnds, type OpenCopy, withCopy } from './with-copy.ts';
