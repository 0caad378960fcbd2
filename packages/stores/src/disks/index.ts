export type { Disk, DiskContext, DiskEntry, DiskReadContext, StagedFile } from './disk.ts';
export { diskError } from './disk-error.ts';
export { fingerprintOf } from './fingerprint-of.ts';
export { folderOf } from './folder-of.ts';
export { type FtpDiskOptions, ftpDisk } from './ftp/ftp-disk.ts';
export { type HttpDiskOptions, httpDisk } from './http-disk.ts';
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
export { type S3DiskOptions, s3Disk } from './s3/s3-disk.ts';
export { type SftpDiskOptions, sftpDisk } from './sftp/sftp-disk.ts';
