import { createHash } from 'node:crypto';
import { request as forward } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { S3 } from '@aws-sdk/client-s3';
import { openTarget } from '@rowpipe/files/disks';
import { s3Disk } from '@rowpipe/files/disks/remote';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { needS3Server, startS3Server } from '../../support/file-servers.ts';
import { faultyRelay, LOOPBACK, webServer } from '../../support/loopback.ts';
import { behavesAsDisk } from './disk-suite.ts';
import { contextOf, noise, readFiles, readText, readTexts, save } from './transfers.ts';

const python = await needS3Server();
const credentials = { accessKeyId: 'test', secretAccessKey: 'test' };

describe.runIf(python)('s3Disk', () => {
  let server: Awaited<ReturnType<typeof startS3Server>>;
  let s3: S3;
  let buckets = 0;
  beforeAll(async () => {
    server = await startS3Server(python);
    // Whatever account the machine has, the SDK is to find only this server and these credentials.
    const nowhere = join(import.meta.dirname, 'no-such-file');
    const environment = {
      AWS_ENDPOINT_URL: server.endpoint,
      AWS_ENDPOINT_URL_S3: server.endpoint,
      AWS_ACCESS_KEY_ID: 'test',
      AWS_SECRET_ACCESS_KEY: 'test',
      AWS_PROFILE: undefined,
      AWS_CONFIG_FILE: nowhere,
      AWS_SHARED_CREDENTIALS_FILE: nowhere,
      AWS_EC2_METADATA_DISABLED: 'true',
    };
    for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
    s3 = new S3({ endpoint: server.endpoint, credentials, region: 'us-east-1', forcePathStyle: true });
    return () => server.stop().finally(vi.unstubAllEnvs);
  });

  async function fresh(options) {
    const Bucket = `bucket-${buckets++}`;
    await s3.createBucket({ Bucket });
    const contents = async () => {
      const [{ Contents = [] }, { Uploads = [] }] = [
        await s3.listObjectsV2({ Bucket }),
        await s3.listMultipartUploads({ Bucket }),
      ];
      return [...Contents, ...Uploads].map(({ Key }) => Key.replace('top/', '')).sort();
    };
    return {
      disk: s3Disk({ bucket: Bucket, root: 'top', endpoint: server.endpoint, credentials, ...options }),
      Bucket,
      contents,
    };
  }

  behavesAsDisk(() => fresh());

  // The test server does not insist on it, as Amazon's does for a bucket with Object Lock.
  it('sends a checksum with each part', async () => {
    const parts = [];
    const { origin } = await webServer(async (request, response, { searchParams }) => {
      const body = await buffer(request);
      const { method, headers } = request;
      if (searchParams.has('partNumber'))
        parts.push(headers['content-md5'] === createHash('md5').update(body).digest('base64'));
      forward(server.endpoint + request.url, { method, headers }, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
      ).end(body);
    });
    const { disk } = await fresh({ endpoint: origin });
    await save('locked.csv', 'id', { disk });
    expect([parts, await readText('locked.csv', { disk })]).toEqual([[true], 'id']);
  });

  it('uploads a large file in parts', async () => {
    const { disk, Bucket } = await fresh({ partSize: 5 * 1024 * 1024 });
    const bytes = noise(11_000_000);
    await save('large.bin', bytes, { disk });
    expect((await s3.headObject({ Bucket, Key: 'top/large.bin' })).ETag).toMatch(/-3"$/);
    expect((await readFiles('large.bin', { disk }))[0].bytes.equals(bytes)).toBe(true);
  });

  it('works from a URL with the AWS environment, and skips the markers of folders', async () => {
    const { Bucket } = await fresh();
    await s3.putObject({ Bucket, Key: 'in/', Body: Buffer.alloc(0) });
    await save(`s3://${Bucket}/in/50% off.csv`, 'a');
    expect(await readTexts(`s3://${Bucket}/in/*`)).toEqual(['a']);
  });

  it('reads a public object without signing', async () => {
    const { disk, Bucket } = await fresh({ credentials: 'anonymous' });
    await s3.putObject({ Bucket, Key: 'top/open.csv', Body: 'open', ACL: 'public-read' });
    await s3.putObject({ Bucket, Key: 'top/closed.csv', Body: 'closed' });
    expect(await readText('open.csv', { disk })).toBe('open');
    await expect(readText('closed.csv', { disk })).rejects.toThrow('access is denied');
  });

  it('tells of a missing bucket on opening', async () => {
    await expect(openTarget('s3://no-bucket/a.csv', {}, contextOf())).rejects.toThrow('no such bucket');
  });

  it('follows a listing over its pages', async () => {
    const { origin } = await webServer((_request, response, { pathname, searchParams }) => {
      if (!searchParams.has('list-type')) return response.writeHead(pathname.includes('%2A') ? 404 : 200).end(pathname);
      const rest = searchParams.has('continuation-token')
        ? '<Contents><Key>b.csv</Key></Contents>'
        : '<IsTruncated>true</IsTruncated><NextContinuationToken>t</NextContinuationToken><Contents><Key>a.csv</Key></Contents>';
      response.end(`<ListBucketResult>${rest}</ListBucketResult>`);
    });
    const disk = s3Disk({ bucket: 'shop', endpoint: origin, credentials });
    expect(await readTexts('*.csv', { disk })).toEqual(['/shop/a.csv', '/shop/b.csv']);
  });

  it('fails when the connection drops, in either direction, and leaves no part of an upload', async () => {
    const endpoint = `http://${LOOPBACK}:${await faultyRelay(server.port, 300_000)}`;
    const { disk, Bucket, contents } = await fresh({ endpoint, retries: 0 });
    await s3.putObject({ Bucket, Key: 'top/large.csv', Body: noise(2_000_000) });
    await expect(readText('large.csv', { disk })).rejects.toThrow('cut short');
    await expect(save('new.csv', noise(2_000_000), { disk })).rejects.toMatchObject({ code: 'CONNECTION_FAILED' });
    expect(await contents()).toEqual(['large.csv']);
  });

  it('does not time out while a slow consumer holds it up', async () => {
    const { origin } = await webServer((_request, response) => response.end(Buffer.alloc(20_000_000)));
    const disk = s3Disk({ bucket: 'shop', endpoint: origin, credentials, timeoutMs: 500 });
    const pauses = [800];
    const [{ bytes }] = await readFiles('a.csv', { disk }, contextOf(), () => pauses[0] && sleep(pauses.pop()));
    expect(bytes.length).toBe(20_000_000);
  });

  it('times out on a silent server', async () => {
    const { origin } = await webServer(() => {});
    const disk = s3Disk({ bucket: 'shop', endpoint: origin, credentials, timeoutMs: 50, retries: 0 });
    await expect(readText('a.csv', { disk })).rejects.toMatchObject({ code: 'CONNECTION_FAILED' });
  });
});
