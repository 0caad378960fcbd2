import { fileURLToPath } from 'node:url';
import { RowpipeError } from '@rowpipe/core';
import { decodePart } from '../../http/index.ts';
import { ftpDisk, IMPLICIT_TLS_PORT } from '../ftp/ftp-disk.ts';
import { httpDisk } from '../http-disk.ts';
import { FILE_SYSTEM } from '../local/local-disk.ts';
import { namedDisks } from '../named-disks.ts';
import { type Place, URL_FORM } from '../place.ts';
import { s3Disk } from '../s3/s3-disk.ts';
import { sftpDisk } from '../sftp/sftp-disk.ts';

/** Finds the disk that a URL is on. */
export function placeOfUrl(location: string | URL): Place {
  const text = String(location);
  const [, written, rest, authority, path] = URL_FORM.exec(text) ?? [];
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
