import { invalidOption, is, type Row, RowpipeError, suggestName } from '@rowpipe/core';
import {
  type HttpRequest,
  type HttpResponse,
  httpOptionsOf,
  jsonBody,
  openResponse,
  sendRequest,
  showUrl,
  statusOf,
} from '@rowpipe/files/http';
import { rowSumHasher } from '../hash/row-sum-hasher.ts';
import type { Summary, TableHasher } from '../hash/table-hasher.ts';
import { type FolderList, readFolderList } from '../protocol/folder-list.ts';
import { PROTOCOL_VERSION, SILENCE_MS } from '../protocol/limits.ts';
import { type LineSource, malformed } from '../protocol/lines.ts';
import { checkedSchema, type TableSchema } from '../protocol/table-schema.ts';
import { readTable } from '../protocol/table-stream.ts';
import type { SyncOptions } from './sync-options.ts';

const MAX_JSON_BYTES = 16 * 1024 * 1024;

export type FileRange = readonly [path: string, offset: number, length: number];

async function bytesOf({ body, name }: HttpResponse, most: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > most) throw malformed(name, 'it is too long');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The protocol's operations, as calls. Each checks what the server has sent. */
export class Remote {
  readonly hasher: TableHasher;
  readonly signal: AbortSignal;
  readonly #url: URL;
  readonly #options: SyncOptions;

  constructor(url: URL, options: SyncOptions) {
    this.hasher = options.hasher ?? rowSumHasher;
    this.signal = options.signal ?? new AbortController().signal;
    this.#url = url;
    this.#options = options;
  }

  #request(path: readonly string[], more?: Record<string, string>): HttpRequest {
    const { token, headers, timeoutMs = SILENCE_MS } = this.#options;
    const url = new URL(this.#url);
    url.pathname = [url.pathname.replace(/\/$/, ''), `v${PROTOCOL_VERSION}`, ...path.map(encodeURIComponent)].join('/');
    return {
      ...httpOptionsOf(this.#options),
      url,
      timeoutMs,
      signal: this.signal,
      headers: { ...headers, ...(token && { authorization: `Bearer ${token}` }), ...more },
    };
  }

  #json(...path: string[]): Promise<{ value: Row; source: string }> {
    return sendRequest(this.#request(path), async (response) => {
      const text = String(await bytesOf(response, MAX_JSON_BYTES));
      try {
        return { value: Object(JSON.parse(text)), source: response.name };
      } catch (error) {
        throw malformed(response.name, 'it is not JSON', error);
      }
    });
  }

  #lines({ body, name }: HttpResponse): LineSource {
    return { body, name, maxRecordSize: this.#options.maxRecordSize ?? 64 * 1024 * 1024 };
  }

  /** Checks that the server offers these, and gives the tables: all of its own if none are named. */
  async offered(tables: readonly string[] | undefined, folders: readonly string[]): Promise<readonly string[]> {
    const { value, source } = await this.#json('manifest');
    const isList = is.listOf(
      is.check('a name', (name) => is.name.accepts(name) && String(name).isWellFormed()),
    ).accepts;
    if (
      value.version !== PROTOCOL_VERSION ||
      typeof value.hasher !== 'string' ||
      !isList(value.tables) ||
      !isList(value.folders)
    ) {
      throw malformed(source, `it is no manifest of version ${PROTOCOL_VERSION}`);
    }
    const check = (kind: string, wanted: readonly string[], all: string[]): void => {
      const missing = wanted.find((name) => !all.includes(name));
      if (missing === undefined) return;
      const details = { source: showUrl(this.#url), hint: suggestName(missing, all) };
      throw new RowpipeError('NOT_FOUND', `the server offers no ${kind} "${missing}"`, details);
    };
    const names = tables ?? (value.tables as string[]);
    check('table', names, value.tables as string[]);
    check('folder', folders, value.folders as string[]);
    if (names.length === 0 || value.hasher === this.hasher.name) return names;
    const message = `the server hashes tables with "${value.hasher}", and this side with "${this.hasher.name}"`;
    throw invalidOption('sync', message, 'Give both the same hasher.');
  }

  async schema(table: string): Promise<TableSchema> {
    const { value, source } = await this.#json('tables', table, 'schema');
    return checkedSchema(value, source);
  }

  /** Gives nothing if the server's table has the `known` hash. */
  async rows(
    table: string,
    schema: TableSchema,
    known: string | undefined,
    take: (rows: Row[], bytes: number) => unknown,
  ): Promise<Summary | undefined> {
    const request = this.#request(['tables', table, 'rows'], known ? { 'if-none-match': `"${known}"` } : {});
    const response = await openResponse(request).catch((error) => {
      if (!known || statusOf(error) !== 304) throw error;
    });
    return response ? readTable(this.#lines(response), schema, this.hasher, take).finally(response.close) : undefined;
  }

  list(folder: string): Promise<FolderList> {
    return sendRequest(this.#request(['folders', folder, 'hashes']), (response) =>
      readFolderList(this.#lines(response)),
    );
  }

  /** The ranges' bytes, one after another. */
  files(folder: string, ranges: readonly FileRange[]): Promise<Buffer> {
    const size = ranges.reduce((sum, [, , length]) => sum + length, 0);
    const body = jsonBody(JSON.stringify({ ranges }));
    return sendRequest({ ...this.#request(['folders', folder, 'files']), method: 'POST', body }, async (response) => {
      const bytes = await bytesOf(response, size);
      if (bytes.length === size) return bytes;
      throw new RowpipeError('READ_FAILED', 'the transfer was cut short', { source: response.name });
    });
  }
}
