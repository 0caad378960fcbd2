import { realpath, stat } from 'node:fs/promises';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { RowpipeError } from '@rowpipe/core';
import { httpUrl } from '@rowpipe/files/http';
import type { DownloadOptions } from './download-options.ts';

/** An address from the data as an `http:`, `https:` or `file:` URL. Throws for any that may not be fetched. */
export function urlOfAddress(address: string, { baseUrl, allowLocalFolder }: DownloadOptions): URL {
  const url = httpUrl(address, baseUrl === undefined ? undefined : new URL(baseUrl));
  if (url) return Object.assign(url, { hash: '' });
  const scheme = /^([a-z][a-z\d+.-]+):/i.exec(address)?.[1].toLowerCase();
  if (scheme?.startsWith('http') || (scheme === 'file' && !URL.canParse(address))) {
    throw new RowpipeError('INVALID_VALUE', 'it is not a valid URL');
  }
  if (scheme !== undefined && scheme !== 'file')
    throw new RowpipeError('UNSAFE_OPERATION', 'it is not an HTTP address');
  if (allowLocalFolder === undefined) {
    const hint = 'Set baseUrl for relative addresses, or allowLocalFolder for local files.';
    throw new RowpipeError('UNSAFE_OPERATION', 'it is not an HTTP address', { hint });
  }
  return scheme === 'file' ? new URL(address) : pathToFileURL(resolve(allowLocalFolder, address));
}

export function isTrustedHost(url: URL, { baseUrl, allowPrivateHosts = false }: DownloadOptions): boolean {
  if (allowPrivateHosts === true || (baseUrl !== undefined && new URL(baseUrl).origin === url.origin)) return true;
  return (allowPrivateHosts || []).some((host) => {
    const allowed = new URL(`${url.protocol}//${host}`);
    return /:\d+$/.test(host) ? allowed.host === url.host : allowed.hostname === url.hostname;
  });
}

/** The real path of an ordinary file inside a folder, where no link leads out of it. */
export async function fileInside(folder: string, url: URL): Promise<string> {
  const isInside = (root: string, path: string): boolean =>
    relative(root, path).split(sep)[0] !== '..' && !isAbsolute(relative(root, path));
  const [root, path] = [await realpath(folder), fileURLToPath(url)];
  // The path as written is judged first, so that a reject does not tell which files exist elsewhere.
  const real = isInside(resolve(folder), path) || isInside(root, path) ? await realpath(path) : undefined;
  if (real === undefined || !isInside(root, real))
    throw new RowpipeError('UNSAFE_OPERATION', 'it is outside allowLocalFolder');
  if (!(await stat(real)).isFile()) throw new RowpipeError('INVALID_VALUE', 'it is not a file');
  return real;
}
