export { type AkeneoReaderOptions, akeneoReader } from '@rowpipe/readers/akeneo';
export { type Paging, type RestReaderOptions, restReader } from '@rowpipe/readers/rest';
export {
  type Disk,
  type DiskContext,
  type DiskEntry,
  type DiskReadContext,
  type FtpDiskOptions,
  ftpDisk,
  type HttpDiskOptions,
  httpDisk,
  type LocalDiskOptions,
  type LocationOptions,
  localDisk,
  registerDisks,
  type S3DiskOptions,
  type SftpDiskOptions,
  type SourceLocation,
  type StagedFile,
  s3Disk,
  sftpDisk,
  type TargetLocation,
} from '@rowpipe/stores/disks';
export { type DownloadOptions, download } from '@rowpipe/transforms/download';
