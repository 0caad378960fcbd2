import type { IncomingMessage } from 'node:http';
import { checkOptions, is, RowpipeError } from '@rowpipe/core';
import { checkedHttpUrl, DEFAULT_TIMEOUT_MS, isAddress, NETWORK_OPTIONS, timedBody } from '../../http/index.ts';
import type { Disk, DiskEntry } from '../disk.ts';
import { ignoreMissing } from '../disk-error.ts';
import { type Bucket, openBucket } from './open-bucket.ts';
import type { S3DiskOptions } from './s3-options.ts';
import { stageObject } from './stage-object.ts';

const MIB = 1024 * 1024;
const isKeyPair = is.check('an object with accessKeyId and secretAccessKey', (value) =>
  ['accessKeyId', 'secretAccessKey'].every((name) => is.name.accepts(Object(value)[name])),
);

/** Objects in a bucket of S3 or a compatible service. It needs the package `@aws-sdk/client-s3`. */
export function s3Disk(options: S3DiskOptions): Disk {
  checkOptions('s3Disk', options, {
    ...NETWORK_OPTIONS,
    bucket: is.required(is.name),
    root: is.string,
    region: is.name,
    endpoint: isAddress,
    pathStyle: is.boolean,
    credentials: is.either(isKeyPair, is.oneOf('anonymous')),
    partSize: is.integer(5 * MIB),
  });
  if (options.endpoint !== undefined) checkedHttpUrl('s3Disk', 'endpoint', options.endpoint);
  const { root = '', partSize = 8 * MIB, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const keyOf = (path: string): string => asFolder(root.replace(/^\/+/, '')) + path.replace(/^\/+/, '');
  const nameOf = (path: string): string => `s3://${options.bucket}/${keyOf(path)}`;
  let opening: Promise<Bucket> | undefined;

  async function use<T>(path: string, work: (bucket: Bucket, Key: string) => Promise<T>): Promise<T> {
    opening ??= openBucket(options);
    try {
      return await work(await opening, keyOf(path));
    } catch (cause) {
      const { name, message, $metadata } = cause as Error & { $metadata?: { httpStatusCode?: number } };
      const status = $metadata?.httpStatusCode;
      const details = { source: nameOf(path), cause };
      if (status === 404 && name !== 'NoSuchUpload') {
        throw new RowpipeError('NOT_FOUND', `there is no such ${name === 'NoSuchBucket' ? 'bucket' : 'file'}`, details);
      }
      if (status === 403) throw new RowpipeError('CONNECTION_FAILED', `access is denied (${name})`, details);
      if (name === 'CredentialsProviderError') {
        const hint =
          "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or give s3Disk credentials ('anonymous' for none).";
        throw new RowpipeError('CONNECTION_FAILED', 'no AWS credentials were found', { ...details, hint });
      }
      throw $metadata && status === undefined ? new RowpipeError('CONNECTION_FAILED', message || name, details) : cause;
    }
  }

  return {
    nameOf,
    async *read(path, { signal: abortSignal, expectSize }) {
      const { Body, ContentLength } = await use(path, ({ s3, Bucket }, Key) =>
        s3.getObject({ Bucket, Key }, { abortSignal }),
      );
      const body = Body as IncomingMessage;
      // The SDK's own time-out would also count the time that a slow saver takes.
      body.socket?.setTimeout(0);
      expectSize(ContentLength ?? 0);
      yield* timedBody(body, timeoutMs, nameOf(path));
    },
    write: (path, chunks, { signal }) =>
      use(path, (bucket, Key) => stageObject({ ...bucket, Key, partSize }, chunks, signal)),
    list: (folder, { signal }) => use(folder, (bucket, key) => listFolder(bucket, asFolder(key), signal)),
    version: (path, { signal: abortSignal }) =>
      use(path, async ({ s3, Bucket }, Key) => {
        const { ETag, ContentLength, LastModified } = await s3.headObject({ Bucket, Key }, { abortSignal });
        return ETag ?? `${ContentLength} ${LastModified?.getTime()}`;
      }).catch(ignoreMissing),
  };
}

const asFolder = (key: string): string => (key === '' || key.endsWith('/') ? key : `${key}/`);

async function listFolder({ s3, Bucket }: Bucket, Prefix: string, abortSignal: AbortSignal): Promise<DiskEntry[]> {
  const entries: DiskEntry[] = [];
  let ContinuationToken: string | undefined;
  do {
    const page = await s3.listObjectsV2({ Bucket, Prefix, Delimiter: '/', ContinuationToken }, { abortSignal });
    for (const { Key = '' } of page.Contents ?? []) entries.push({ name: Key.slice(Prefix.length), type: 'file' });
    for (const { Prefix: folder = '' } of page.CommonPrefixes ?? []) {
      entries.push({ name: folder.slice(Prefix.length, -1), type: 'folder' });
    }
    ContinuationToken = page.NextContinuationToken;
  } while (ContinuationToken);
  // Consoles mark a folder with an empty object of the folder's own name.
  return entries.filter(({ name }) => name !== '');
}
