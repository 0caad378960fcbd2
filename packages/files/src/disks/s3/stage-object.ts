import { RowpipeError } from '@rowpipe/core';
import type { StagedFile } from '../disk.ts';
import type { Bucket } from './open-bucket.ts';

const MAX_PARTS = 10_000;
const PARTS_UNDER_WAY = 2;

interface Destination extends Bucket {
  readonly Key: string;
  readonly partSize: number;
}

/**
 * Uploads in parts, which become the object only at `commit`. A small file goes the same way, so that a missing
 * bucket or permission shows before any work and not after it.
 */
export async function stageObject(
  { s3, Bucket, Key, partSize }: Destination,
  chunks: AsyncIterable<Uint8Array>,
  abortSignal: AbortSignal,
): Promise<StagedFile> {
  const { UploadId } = await s3.createMultipartUpload({ Bucket, Key });
  const upload = { Bucket, Key, UploadId };
  const abort = (): Promise<unknown> => s3.abortMultipartUpload(upload);
  const parts: Promise<{ PartNumber: number; ETag?: string }>[] = [];
  try {
    for await (const Body of partsOf(chunks, partSize)) {
      const PartNumber = parts.length + 1;
      if (PartNumber > MAX_PARTS) {
        const hint = 'Raise partSize.';
        throw new RowpipeError('LIMIT_EXCEEDED', `S3 takes at most ${MAX_PARTS} parts`, { source: Key, hint });
      }
      // A bucket with Object Lock needs a checksum, and this is the one that compatible services know too.
      const ContentMD5 = process.getBuiltinModule('node:crypto').createHash('md5').update(Body).digest('base64');
      const part = s3
        .uploadPart({ ...upload, PartNumber, Body, ContentMD5 }, { abortSignal })
        .then(({ ETag }) => ({ PartNumber, ETag }));
      part.catch(() => {});
      parts.push(part);
      await parts.at(-PARTS_UNDER_WAY);
    }
    const Parts = await Promise.all(parts);
    return { commit: () => s3.completeMultipartUpload({ ...upload, MultipartUpload: { Parts } }), abort };
  } catch (error) {
    await Promise.allSettled(parts);
    await abort().catch(() => {});
    throw error;
  }
}

/** At least one part, and all but the last of exactly `size` bytes, as R2 demands. */
async function* partsOf(chunks: AsyncIterable<Uint8Array>, size: number): AsyncGenerator<Buffer> {
  let held: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    length += chunk.length;
    for (; length > size; length -= size) {
      const all = Buffer.concat(held);
      held = [all.subarray(size)];
      yield all.subarray(0, size);
    }
  }
  yield Buffer.concat(held);
}
