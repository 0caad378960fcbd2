import type { FileHandle } from 'node:fs/promises';
import { checkOptions, invalidOption, openUnlinked } from '@rowpipe/core';
import {
  checkedHttpUrl,
  HTTP_OPTIONS,
  type HttpOptions,
  type HttpRequest,
  type HttpResponse,
  httpOptionsOf,
  isAddress,
  openResponse,
  sendRequest,
  showUrl,
} from '../http/index.ts';
import { CHUNK_SIZE } from './byte-chunks.ts';
import type { Disk } from './disk.ts';
import { ignoreMissing } from './disk-error.ts';

export interface HttpDiskOptions extends HttpOptions {
  /** The folder that paths start from. With it, `headers` go to its origin alone. */
  readonly baseUrl?: string | URL;
}

/**
 * Files on web servers: read with GET, and written with one PUT when the run commits.
 *
 * @example
 * const disk = httpDisk({ baseUrl: 'https://example.com/feeds', headers: { authorization: `Bearer ${token}` } });
 * csvReader('products.csv', { disk });
 */
export function httpDisk(options: HttpDiskOptions = {}): Disk {
  checkOptions('httpDisk', options, { ...HTTP_OPTIONS, baseUrl: isAddress });
  const home = options.baseUrl === undefined ? undefined : checkedHttpUrl('httpDisk', 'baseUrl', options.baseUrl);
  if (home) home.pathname = home.pathname.replace(/\/?$/, '/');

  function urlOf(path: string): URL {
    if (/^https?:\/\//i.test(path)) return checkedHttpUrl('httpDisk', 'the location', path);
    if (!home) throw invalidOption('httpDisk', `"${path}" is not a URL`, 'Give a whole one, or set baseUrl.');
    const url = new URL(`./${path.replace(/^\/+/, '')}`, home);
    url.search ||= home.search;
    return url;
  }
  const requestFor = (path: string, signal: AbortSignal): HttpRequest => ({
    ...httpOptionsOf(options),
    ...{ url: urlOf(path), home, signal },
  });

  return {
    nameOf: (path) => showUrl(urlOf(path)),
    async *read(path, { signal, expectSize }) {
      const response = await openResponse(requestFor(path, signal));
      try {
        if (response.size !== undefined) expectSize(response.size);
        yield* response.body;
      } finally {
        response.close();
      }
    },
    // A PUT cannot be taken back, and many servers want its length, so the bytes wait in a temporary file.
    async write(path, chunks, { signal }) {
      const file = await openUnlinked();
      try {
        for await (const chunk of chunks) await file.appendFile(chunk);
        const { size } = await file.stat();
        const body = { type: 'application/octet-stream', size, chunks: () => contentOf(file) };
        const put: HttpRequest = { ...requestFor(path, signal), method: 'PUT', body };
        return {
          commit: () => sendRequest(put, async () => {}).finally(() => file.close()),
          abort: () => file.close(),
        };
      } catch (error) {
        await file.close();
        throw error;
      }
    },
    // GET and not HEAD, for which a signed URL is not valid.
    version: (path, { signal }) => sendRequest(requestFor(path, signal), versionOf).catch(ignoreMissing),
  };
}

async function* contentOf(file: FileHandle): AsyncGenerator<Buffer> {
  for (let position = 0; ; ) {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_SIZE), 0, CHUNK_SIZE, position);
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

async function versionOf({ headers, size, body }: HttpResponse): Promise<string> {
  if (headers.etag) return headers.etag;
  if (headers['last-modified'] && size !== undefined) return `${size} ${headers['last-modified']}`;
  const hash = (await import('node:crypto')).createHash('sha256');
  for await (const chunk of body) hash.update(chunk);
  return hash.digest('hex');
}
