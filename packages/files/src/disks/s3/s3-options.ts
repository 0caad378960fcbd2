import type { NetworkOptions } from '../../http/index.ts';

export interface S3DiskOptions extends NetworkOptions {
  /** The bucket's name. */
  readonly bucket: string;
  /** The folder that paths start from. */
  readonly root?: string;
  /** By default from the AWS environment variables and files, or else `us-east-1`. */
  readonly region?: string;
  /** The URL of a compatible service, such as MinIO or R2; by default `AWS_ENDPOINT_URL`, or else Amazon's. */
  readonly endpoint?: string | URL;
  /** Puts the bucket in the path and not in the host name. The default with an endpoint. */
  readonly pathStyle?: boolean;
  /** By default found as the AWS SDK finds them. `anonymous` signs nothing, for a public bucket. */
  readonly credentials?:
    | 'anonymous'
    | { readonly accessKeyId: string; readonly secretAccessKey: string; readonly sessionToken?: string };
  /** The bytes in a part of an upload, of which there can be 10,000; 8 MiB by default. */
  readonly partSize?: number;
}
