import { checkOptions, is } from '@rowpipe/core';
import type { Disk } from '../disk.ts';
import { SERVER_OPTIONS } from '../remote/file-session.ts';
import { sessionDisk } from '../remote/session-disk.ts';
import type { SftpDiskOptions } from './sftp-options.ts';

const isFingerprint = is.check(
  'a fingerprint that starts with SHA256:',
  (value) => typeof value === 'string' && /^SHA256:[A-Za-z\d+/]{43}=?$/.test(value),
);

/**
 * Files on an SFTP server whose host key is known. It needs the package `ssh2-sftp-client`.
 *
 * @example
 * const disk = sftpDisk({ host: 'files.example.com', user: 'shop', privateKey, fingerprint });
 * csvReader('out/*.csv', { disk });
 */
export function sftpDisk(options: SftpDiskOptions): Disk {
  checkOptions('sftpDisk', options, {
    ...SERVER_OPTIONS,
    privateKey: is.string,
    passphrase: is.string,
    fingerprint: is.either(isFingerprint, is.listOf(isFingerprint)),
    knownHosts: is.name,
  });
  return sessionDisk('sftp', options, async (signal) =>
    (await import('./connect-sftp.ts')).connectSftp(options, signal),
  );
}
