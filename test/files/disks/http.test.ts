import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { fingerprintOf, openSources, openTarget } from '@rowpipe/files/disks';
import { httpDisk } from '@rowpipe/files/disks/remote';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../support/files.ts';
import { selfSigned, webServer } from '../../support/loopback.ts';
import { needProgram } from '../../support/programs.ts';
import { contextOf, failureOf, noise, readFiles, readText, save } from './transfers.ts';

const openssl = needProgram('openssl', 'apt-get install openssl');

describe('reading over HTTP', () => {
  it('follows redirects, and takes off both the encoding of the journey and the gzip of the file', async () => {
    const { origin } = await webServer((_request, response, { pathname }) => {
      if (pathname === '/a') response.writeHead(302, { location: 'b' }).end();
      else if (pathname === '/b') response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(gzipSync('id')));
      else response.writeHead(200, { 'content-encoding': 'br' }).end(brotliCompressSync('br'));
    });
    expect([await readText(`${origin}/a?x=*`), await readText(new URL(`${origin}/c`))]).toEqual(['id', 'br']);
  });

  it.each([
    ['a stated length', { 'content-length': 100 }],
    ['chunks', {}],
  ])('fails when a body with %s is cut short', async (_name, headers) => {
    const { origin } = await webServer((_request, response) => {
      response.writeHead(200, headers).write('id\n1\n', () => response.socket.end());
    });
    await expect(readText(origin)).rejects.toThrow(/cut short/);
  });

  it('retries passing faults as often as allowed, and others never', async () => {
    const faults = [
      (response) => response.destroy(),
      (response) => response.writeHead(503, { 'retry-after': 0 }).end(),
    ];
    const flaky = await webServer((_request, response) => (faults.shift() ?? (() => response.end('ok')))(response));
    expect(await readText(flaky.origin)).toBe('ok');
    const { origin, paths } = await webServer((_request, response, { pathname }) =>
      response.writeHead(Number(pathname.slice(1)), { 'retry-after': 0 }).end(),
    );
    await expect(readText(`${origin}/500`, { disk: httpDisk({ retries: 1 }) })).rejects.toThrow('answered 500');
    await expect(readText(`${origin}/404`)).rejects.toMatchObject({ code: 'NOT_FOUND' });
    await expect(readText(`${origin}/206`)).rejects.toThrow('answered 206');
    expect(paths()).toEqual(['/500', '/500', '/404', '/206']);
  });

  it('times out on a silent server, but not on a slow consumer', async () => {
    const { origin } = await webServer((_request, response, { pathname }) => {
      if (pathname === '/stalls') response.write('id\n');
      if (pathname === '/whole') response.end(noise(2_000_000));
    });
    const disk = httpDisk({ baseUrl: origin, timeoutMs: 50, retries: 0 });
    await expect(readText('silent', { disk })).rejects.toThrow('timeoutMs');
    await expect(readText('stalls', { disk })).rejects.toThrow('timeoutMs');
    const pauses = [700];
    const patient = { disk: httpDisk({ timeoutMs: 500 }) };
    const [{ bytes }] = await readFiles(
      `${origin}/whole`,
      patient,
      contextOf(),
      () => pauses[0] && sleep(pauses.pop()),
    );
    expect(bytes).toHaveLength(2_000_000);
  });

  it('sends headers and passwords to their own origin alone', async () => {
    const other = await webServer((_request, response) => response.end('ok'));
    const own = await webServer((_request, response) => response.writeHead(307, { location: other.origin }).end());
    const disk = httpDisk({ baseUrl: `${own.origin.replace('//', '//ann:p%40ss@')}/files`, headers: { 'X-Key': 'k' } });
    await readText('a.csv', { disk });
    await readText(other.origin, { disk });
    expect(own.requests).toMatchObject([
      { url: '/files/a.csv', headers: { 'x-key': 'k', authorization: `Basic ${btoa('ann:p@ss')}` } },
    ]);
    expect(other.requests.map(({ headers }) => headers['x-key'] ?? headers.authorization)).toEqual([
      undefined,
      undefined,
    ]);
  });

  it('shows no secret in an error, even one that the server repeats', async () => {
    const { origin } = await webServer((_request, response) =>
      response.writeHead(401, { 'content-type': 'application/json' }).end('{"message":"hunter2 or hunter3 is wrong"}'),
    );
    const error = await failureOf(readText(`${origin.replace('//', '//ann:hunter2@')}/a.csv?key=hunter3`));
    expect(error.message).toContain('401 Unauthorized: *** or *** is wrong');
    const broken = await failureOf(readText(`${origin.replace('//', '//ann:hunter2/@')}/a.csv`));
    expect(inspect([error, broken], { depth: 9 })).not.toContain('hunter');
  });

  it('gives up on a circle of redirects', async () => {
    const { origin } = await webServer((_request, response) => response.writeHead(301, { location: '/' }).end());
    await expect(readText(origin)).rejects.toThrow('too many times');
  });

  it('drops the connection when the reading is left early', async () => {
    const { origin, sockets } = await webServer((_request, response) => response.write('id\n'));
    for await (const _file of openSources(origin, {}, contextOf())) break;
    await expect.poll(() => sockets.size).toBe(0);
  });

  it('fingerprints by ETag, or else by content', async () => {
    let edition = 1;
    const { origin } = await webServer((_request, response, { pathname }) =>
      pathname === '/tagged' ? response.writeHead(200, { etag: `"${edition}"` }).end() : response.end(`${edition}`),
    );
    const both = () => Promise.all([fingerprintOf(`${origin}/tagged`), fingerprintOf(`${origin}/bare`)]);
    const before = await both();
    expect(await both()).toEqual(before);
    edition++;
    expect(new Set([...before, ...(await both())]).size).toBe(4);
  });

  it.runIf(openssl)('checks the certificate of an HTTPS server', async () => {
    const { pem, ca } = selfSigned(openssl, scratch());
    const { origin } = await webServer((_request, response) => response.end('ok'), pem);
    await expect(readText(origin)).rejects.toThrow(/self.signed/);
    expect(await readText(origin, { disk: httpDisk({ ca }) })).toBe('ok');
  });
});

describe('writing over HTTP', () => {
  it('sends one whole PUT at the commit, again after a passing fault, and nothing after an abort', async () => {
    const received = [];
    const { origin } = await webServer(async (request, response) => {
      received.push([request.method, request.headers['content-length'], await text(request)]);
      response.writeHead(received.length === 1 ? 503 : 201, { 'retry-after': 0 }).end();
    });
    const dropped = await openTarget(`${origin}/a.csv`, {}, contextOf());
    await dropped.write('half');
    await dropped.finish();
    await dropped.abort();
    await save(`${origin}/a.csv`, ['id\n', '1\n']);
    expect(received).toEqual(Array(2).fill(['PUT', '5', 'id\n1\n']));
  });
});
