import { checkOptions, is } from '@rowpipe/core';
import { DEFAULT_TIMEOUT_MS } from '../../http/index.ts';
import type { Disk } from '../disk.ts';
import { type FileSession, SERVER_OPTIONS, type ServerOptions } from '../remote/file-session.ts';
import { sessionDisk } from '../remote/session-disk.ts';
import { ftpSession } from './ftp-session.ts';

export interface FtpDiskOptions extends ServerOptions {
  /** FTPS: `true` turns the connection to TLS before the login; `implicit` starts with TLS, by default on port 990. */
  readonly tls?: boolean | 'implicit';
  /** The certificates to trust in place of Node's, as PEM text. */
  readonly ca?: string;
}

export const IMPLICIT_TLS_PORT = 990;

/**
 * Files on an FTP or FTPS server, in passive mode.
 *
 * @example
 * const disk = ftpDisk({ host: 'ftp.example.com', user: 'shop', password, tls: true });
 * csvReader('feeds/*.csv', { disk });
 */
export function ftpDisk(options: FtpDiskOptions): Disk {
  checkOptions('ftpDisk', options, { ...SERVER_OPTIONS, tls: is.oneOf(true, false, 'implicit'), ca: is.string });
  return sessionDisk(options.tls ? 'ftps' : 'ftp', options, (signal) => connect(options, signal));
}

async function connect(options: FtpDiskOptions, signal: AbortSignal): Promise<FileSession> {
  const { host, user, password, tls, ca, port = tls === 'implicit' ? IMPLICIT_TLS_PORT : 21 } = options;
  const { Client } = await import('basic-ftp');
  const client = new Client(options.timeoutMs ?? DEFAULT_TIMEOUT_MS);
  const close = (): void => client.close();
  signal.throwIfAborted();
  signal.addEventListener('abort', close);
  try {
    await client.access({ host, port, user, password, secure: tls, secureOptions: { ca } });
    return ftpSession(client);
  } catch (error) {
    close();
    throw error;
  } finally {
    signal.removeEventListener('abort', close);
  }
}
