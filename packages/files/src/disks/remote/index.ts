export { type FtpDiskOptions, ftpDisk } from '../ftp/ftp-disk.ts';
export { type HttpDiskOptions, httpDisk } from '../http-disk.ts';
export { s3Disk } from '../s3/s3-disk.ts';
export type { S3DiskOptions } from '../s3/s3-options.ts';
export { sftpDisk } from '../sftp/sftp-disk.ts';
export type { SftpDiskOptions } from '../sftp/sftp-options.ts';
export { folderOf } from './folder-of.ts';
