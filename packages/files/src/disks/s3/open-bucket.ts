import type { S3, S3ClientConfig } from '@aws-sdk/client-s3';
import { importError } from '@rowpipe/core';
import { DEFAULT_RETRIES, DEFAULT_TIMEOUT_MS } from '../../http/index.ts';
import type { S3DiskOptions } from './s3-options.ts';

export interface Bucket {
  readonly s3: S3;
  readonly Bucket: string;
}

const UNSIGNED: S3ClientConfig = {
  credentials: { accessKeyId: '', secretAccessKey: '' },
  signer: { sign: async (request) => request },
};

async function loadSdk(): Promise<typeof import('@aws-sdk/client-s3')> {
  try {
    return await import('@aws-sdk/client-s3');
  } catch (cause) {
    throw importError('@aws-sdk/client-s3', cause);
  }
}

export async function openBucket(options: S3DiskOptions): Promise<Bucket> {
  const { credentials, retries = DEFAULT_RETRIES, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const { S3 } = await loadSdk();
  const endpoint =
    options.endpoint?.toString() || process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL || undefined;
  const s3 = new S3({
    // A copy, because the SDK writes to the object.
    ...(credentials === 'anonymous' ? UNSIGNED : { credentials: credentials && { ...credentials } }),
    endpoint,
    region: options.region ?? (await new S3({}).config.region().catch(() => 'us-east-1')),
    forcePathStyle: options.pathStyle ?? endpoint !== undefined,
    followRegionRedirects: true,
    maxAttempts: retries + 1,
    requestHandler: { connectionTimeout: timeoutMs, socketTimeout: timeoutMs },
    // Many compatible services refuse the checksums that the SDK adds by default.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
  });
  return { s3, Bucket: options.bucket };
}
