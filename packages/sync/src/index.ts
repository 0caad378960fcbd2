export { sync } from './client/sync.ts';
export type { SyncOptions } from './client/sync-options.ts';
export type { FolderReport, SyncReport, TableReport } from './client/sync-report.ts';
export type { TableHash, TableHasher } from './hash/table-hasher.ts';
export type { ServedTable, SyncHandlerOptions } from './server/handler-options.ts';
export { type ServeOptions, type SyncServer, serve } from './server/serve.ts';
export { type SyncHandler, syncHandler } from './server/sync-handler.ts';
