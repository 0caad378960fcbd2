import { createHash, randomBytes } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { invalidOption, RowpipeError } from '@rowpipe/core';
import { checkUnpackedSize } from '@rowpipe/files/disks';
import { listSheets } from '@rowpipe/readers/xlsx';
import { importerFields } from '../fields/importer-fields.ts';
import { type Call, definitionOf, digestOf } from '../handler/call.ts';
import { type ArrivingFile, multipartFile } from '../http/multipart-file.ts';
import { Refusal } from '../http/refusal.ts';
import { bodyChunks, REPARSED } from '../http/request-body.ts';
import { makePrivateFolder, removeAll } from './stored-json.ts';
import { rethrowUnlessOfFile } from './survey-file.ts';
import type { Upload } from './upload.ts';
import { countUploads, UploadStore, uploadsFolder } from './upload-store.ts';
import { withReading } from './with-reading.ts';

const LONGEST_NAME = 200;
const SQLITE_START = 'SQLite format 3\0';

const newId = (): string => randomBytes(16).toString('hex');

/** Without folders, and without the characters that hide or reverse text. */
function shownName(name: string | null | undefined): string {
  const last = name?.split(/[/\\]/).at(-1) ?? '';
  const visible = last.replace(/[\p{Cc}\p{Cf}]/gu, '');
  return visible.slice(-LONGEST_NAME).toWellFormed() || 'upload';
}

/** The client's name picks a format at most. Any other file is known by its content. */
function storedName({ service: { project } }: Call, name: string): string {
  const [, extension = ''] = /(\.[a-z\d]{1,10})(\.gz)?$/i.exec(name) ?? [];
  const format = project.formats.nameFor(`file${extension}`);
  return format && project.formats.namesWith('reader').includes(format) ? `file${extension.toLowerCase()}` : 'file';
}

async function store(
  { chunks }: ArrivingFile,
  path: string,
  hashed: boolean,
): Promise<Pick<Upload, 'size' | 'digest'>> {
  const hash = hashed ? createHash('sha256') : undefined;
  let size = 0;
  let start = '';
  async function* watched(): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      if (size < SQLITE_START.length) start += chunk.toString('latin1', 0, SQLITE_START.length);
      if (start.startsWith(SQLITE_START)) throw new Refusal('UNREADABLE_FILE', 'a database cannot be uploaded');
      size += chunk.length;
      hash?.update(chunk);
      yield chunk;
    }
  }
  await pipeline(watched, createWriteStream(path, { flags: 'wx', highWaterMark: 1024 * 1024 }));
  if (size === 0) throw new Refusal('EMPTY_FILE', 'the file is empty');
  return { size, digest: hash?.digest('hex') };
}

/** Checks what the file unpacks to, before anything else reads it, and gives a workbook's sheets. */
async function unpackedSheets({ service, request }: Call, path: string): Promise<string[]> {
  const { maxUnpackedSize } = service.settings;
  try {
    await checkUnpackedSize(path, { maxUnpackedSize }, request.signal);
    return (await listSheets(path, { maxUnpackedSize })).filter(({ hidden }) => !hidden).map(({ name }) => name);
  } catch (error) {
    rethrowUnlessOfFile(error);
    if (error instanceof RowpipeError && error.code === 'LIMIT_EXCEEDED') {
      throw new Refusal('UNPACKED_TOO_LARGE', 'the file unpacks to too much', { max: maxUnpackedSize });
    }
    throw new Refusal('UNREADABLE_FILE', 'the file cannot be read');
  }
}

async function receiveInto(call: Call, staged: string, id: string, hashed: boolean): Promise<Upload> {
  const { request, query, service } = call;
  const { maxUploadSize: max } = service.settings;
  const chunks = bodyChunks(request, max, new Refusal('FILE_TOO_LARGE', 'the file is too large', { max }));
  try {
    const type = request.headers.get('content-type') ?? '';
    const arriving = /^multipart\/form-data/i.test(type)
      ? await multipartFile(chunks, type)
      : { name: undefined, chunks };
    const name = shownName(query.get('name') ?? arriving.name);
    const file = storedName(call, name);
    const stored = await store(arriving, join(staged, file), hashed);
    const sheets = await unpackedSheets(call, join(staged, file));
    const received = { id, importer: call.name, name, file, ...stored, sheets, revision: 1 };
    const upload = await withReading(call, staged, { ...received, fields: await importerFields(call) }, {});
    const { error, preview } = upload.survey;
    const mayBeMended = sheets.length > 1 || preview.length > 1;
    if (!error || mayBeMended) return upload;
    if (error.code === 'EMPTY_FILE') throw new Refusal('EMPTY_FILE', 'the file has no rows');
    throw new Refusal('UNREADABLE_FILE', error.message ?? 'the file cannot be read', error.facts);
  } finally {
    await chunks.return(undefined);
  }
}

interface Reception {
  /** With the key of an earlier upload, that one is given. */
  readonly key?: string;
  /** May refuse the upload before it is kept. */
  accept?(upload: Upload): void;
}

/** Stores a request's file and looks at its start. */
export async function receiveUpload(call: Call, { key, accept }: Reception = {}): Promise<Upload> {
  const { settings, transfers } = call.service;
  definitionOf(call);
  if (REPARSED.has(call.request)) {
    throw invalidOption('importHandler', 'a body parser has read the upload', 'Mount the handler before it.');
  }
  const id = key === undefined ? newId() : digestOf([call.name, key]);
  const staged = join(uploadsFolder(call.folder), `arriving-${newId()}`);
  const release = transfers.take(call.scopeKey);
  try {
    if ((await countUploads(call)) >= settings.maxUploads) {
      throw new Refusal('TOO_MANY_UPLOADS', 'too many uploads are waiting', { max: settings.maxUploads });
    }
    await makePrivateFolder(settings.folder);
    await mkdir(staged, { recursive: true, mode: 0o700 });
    const upload = await receiveInto(call, staged, id, key !== undefined);
    accept?.(upload);
    const uploads = new UploadStore(call, id);
    if (await uploads.create(staged, upload)) return upload;
    const earlier = await uploads.read();
    if (earlier.digest === upload.digest) return earlier;
    throw new Refusal('KEY_REUSED', 'this Idempotency-Key came with another file before');
  } finally {
    release();
    await removeAll(staged);
  }
}
