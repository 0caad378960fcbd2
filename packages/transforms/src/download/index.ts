export { download } from './download.ts';
export type { DownloadOptions } from './download-options.ts';
