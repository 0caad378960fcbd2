export { COPY_SETTINGS, type CopySettings, SOURCE_OPTIONS, type SourceOptions } from './copy-options.ts';
export { databaseAddressOf } from './database-address.ts';
export type { DatabaseEnd } from './database-end.ts';
export { rejectsSaver } from './rejects-saver.ts';
export { routeOptions } from './route-options.ts';
export { FRAME_OPTIONS, optionsAmong, REJECTS_READING, rejectsOptions, savingOptions } from './saving-options.ts';
export { type FileSource, openSource } from './source-end.ts';
export { isDatabaseEnd, sourceReader } from './source-reader.ts';
export { type OpenCopy, withCopy } from './with-copy.ts';
