import type { Socket } from 'node:net';
import { is, type OptionChecks } from '@rowpipe/core';
import { NETWORK_OPTIONS, type NetworkOptions } from '../../http/index.ts';
import type { DiskEntry } from '../disk.ts';

/** What FTP and SFTP disks have in common. */
export interface ServerOptions extends NetworkOptions {
  /** The server's name or address. */
  readonly host: string;
  /** The protocol's usual one by default. */
  readonly port?: number;
  /** By default `anonymous` on FTP, and this process's user on SFTP. */
  readonly user?: string;
  /** It is never shown in a message. */
  readonly password?: string;
  /** The folder that paths start from; the login folder by default. */
  readonly root?: string;
}

export const SERVER_OPTIONS: OptionChecks<ServerOptions> = {
  ...NETWORK_OPTIONS,
  host: is.required(
    is.check('a host name or address, not a URL', (host) => /^[^\s/@]+$/.test(typeof host === 'string' ? host : '')),
  ),
  port: is.check('a port number', (port) => is.integer(1, 65_535).accepts(port)),
  user: is.name,
  password: is.string,
  root: is.string,
};

/** One logged-in connection to a file server, which does one thing at a time. A missing file is `ENOENT`. */
export interface FileSession {
  readonly socket: Socket;
  read(path: string, expectSize: (bytes: number) => void): AsyncIterable<Uint8Array>;
  /** Stores a new file, which is going to replace `target`. */
  upload(path: string, chunks: AsyncIterable<Uint8Array>, target: string): Promise<void>;
  /** Gives false if the server refuses, as some do when `to` exists. */
  rename(from: string, to: string): Promise<boolean>;
  remove(path: string): Promise<unknown>;
  /** Gives false if it cannot tell that the folder is there now. */
  makeFolder(path: string): Promise<boolean>;
  list(folder: string): Promise<DiskEntry[]>;
  version(path: string): Promise<string | undefined>;
  /** Drops the connection at once, and fails whatever is under way. */
  close(): void;
}
