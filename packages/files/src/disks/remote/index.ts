export { type FtpDiskOptions, ftpDisk } from '../ftp/ftp-disk.ts';
export { type HttpDiskOptions, httpDisk } from '../http-disk.ts';
export { type S3DiskOptions, s3Disk } from '../s3/s3-disk.ts';
export { type SftpDiskOptions, sftpDisk } from '../sftp/sftp-disk.ts';
export { folderOf } from './folder-of.ts';
