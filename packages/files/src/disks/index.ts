export type { Disk, DiskContext, DiskEntry, DiskReadContext, StagedFile } from './disk.ts';
export { diskError } from './disk-error.ts';
export { fingerprintOf } from './fingerprint-of.ts';
export { type LocalDiskOptions, localDisk } from './local/local-disk.ts';
export {
  isSourceLocation,
  isTargetLocation,
  LOCATION_OPTIONS,
  type LocationOptions,
  type SourceLocation,
  type TargetLocation,
} from './location.ts';
export { diskOf, registerDisks } from './named-disks.ts';
export { openSources, type SourceFile } from './open-sources.ts';
export { openTarget, type TargetFile } from './open-target.ts';
