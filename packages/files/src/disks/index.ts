export { checkUnpackedSize } from './archives/check-unpacked-size.ts';
export { openSeekable } from './archives/open-seekable.ts';
export { checkSize, MOST_HELD, MOST_UNZIPPED, withinSize } from './archives/size-limit.ts';
export { unzip } from './archives/unzip.ts';
export type { ZipArchive } from './archives/zip-archive.ts';
export type { Disk, DiskContext, DiskEntry, DiskReadContext, StagedFile } from './disk.ts';
export { diskError } from './disk-error.ts';
export { fingerprintOf } from './fingerprint-of.ts';
export { type LocalDiskOptions, localDisk } from './local/local-disk.ts';
export {
  isSourceLocation,
  isTargetLocation,
  LOCATION_OPTIONS,
  type LocationOptions,
  SOURCE_FILE_OPTIONS,
  type SourceFileOptions,
  type SourceLocation,
  sourceFileOptions,
  type TargetLocation,
} from './location.ts';
export { registerDisks } from './named-disks.ts';
export { openFiles, openSources } from './open-sources.ts';
export { openTarget, type TargetFile } from './open-target.ts';
export type { SourceFile } from './source-file.ts';
export { versionOf } from './version-of.ts';
