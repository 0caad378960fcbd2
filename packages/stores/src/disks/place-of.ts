import { fileURLToPath } from 'node:url';
import { RowpipeError } from '@rowpipe/core';
import { decodePart } from '@rowpipe/stores/http';
import type { Disk } from './disk.ts';
import { ftpDisk, IMPLICIT_TLS_PORT } from './ftp/ftp-disk.ts';
import { httpDisk } from './http-disk.ts';
import { FILE_SYSTEM } from './local/local-disk.ts';
import type { LocationOptions } from './location.ts';
import { diskOf, namedDisks } from './named-disks.ts';
import { s3Disk } from './s3/s3-disk.ts';
import { sftpDisk } from './sftp/sftp-disk.ts';

/** A file, or a glob of files, on a disk. */
export interface Place {
  readonly disk: Disk;
  readonly path: string;
}

/** A scheme has two letters or more, which tells it from a Windows drive. */
const URL_FORM = /^([a-z][\w+.-]+):\/\/(([^/]*)\/?(.*))$/is;

export function nameOfPlace({ disk, path }: Place): string {
  return disk.nameOf?.(path) ?? path;
}

/** Finds the disk that a path or URL is on. */
export function placeOf(location: string | URL, options: LocationOptions): Place {
  const text = String(location);
  if (options.disk !== undefined) return { disk: diskOf(options.disk), path: text };
  const [, written, rest, authority, path] = URL_FORM.exec(text) ?? [];
  if (written === undefined) return { disk: FILE_SYSTEM, path: text };
  const plain = (part: string): string => (location instanceof URL ? decodePart(part) : part);
  const named = namedDisks().get(written);
  if (named) return { disk: named, path: plain(rest) };
  const scheme = written.toLowerCase();
  switch (scheme) {
    case 'file':
      return { disk: FILE_SYSTEM, path: filePathOf(text) };
    case 'http':
    case 'https':
      return { disk: httpDisk(), path: parsed(scheme, text).href };
    case 's3':
      return { disk: s3Disk({ bucket: authority }), path: plain(path) };
    case 'ftp':
    case 'ftps':
    case 'sftp':
      return serverPlace(scheme, authority, decodePart(path));
  }
  const known = ['file', 'http', 'https', 'ftp', 'ftps', 'sftp', 's3', ...namedDisks().keys()];
  throw new RowpipeError('INVALID_OPTION', `no disk or protocol is named "${written}"`, {
    hint: `There are: ${known.join(', ')}. Disks get their names from registerDisks.`,
  });
}

/** The path is taken apart from the URL, so that `?` and `#` can be part of a glob or a name. */
function serverPlace(scheme: string, authority: string, path: string): Place {
  // As an unknown scheme's, the port is kept even where it is the usual one.
  const url = parsed(scheme, `server://${authority}`);
  const server = {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: url.port ? Number(url.port) : undefined,
    user: decodePart(url.username) || undefined,
    password: decodePart(url.password) || undefined,
  };
  if (scheme === 'sftp') return { disk: sftpDisk(server), path: path.startsWith('~/') ? path.slice(2) : `/${path}` };
  const tls = scheme === 'ftps' && (server.port === IMPLICIT_TLS_PORT ? 'implicit' : true);
  return { disk: ftpDisk({ ...server, tls }), path };
}

function parsed(scheme: string, text: string): URL {
  if (URL.canParse(text)) return new URL(text);
  // The text stays out of the message: in a broken URL, a password cannot be told from the rest.
  throw new RowpipeError('INVALID_OPTION', `the ${scheme}:// URL is not valid`, {
    hint: 'In a user name or password, write / as %2F, ? as %3F and # as %23.',
  });
}

function filePathOf(text: string): string {
  try {
    return fileURLToPath(text);
  } catch (cause) {
    throw new RowpipeError('INVALID_OPTION', 'a file URL starts with file:///', { source: text, cause });
  }
}
