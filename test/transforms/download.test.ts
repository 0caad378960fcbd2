import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { from } from '@rowpipe/core';
import { download } from '@rowpipe/transforms/download';
import { describe, expect, it } from 'vitest';
import { filesUnder } from '../files/disks/transfers.ts';
import { scratch } from '../support/files.ts';
import { LOOPBACK, webServer } from '../support/loopback.ts';

const echo = (request, response) => response.end(request.url);

/** Runs values through the step, and gives the rows that passed, the others' errors and the stored files. */
async function run(values, options, runOptions) {
  const to = options.to ?? scratch();
  const [rows, rejects] = [[], []];
  const into = (list) => ({ dryRun: 'supported', open: () => ({ save: (batch) => void list.push(...batch.rows) }) });
  await from(values.map((url) => ({ url })))
    .through(download({ from: 'url', to, retries: 0, ...options }))
    .to(into(rows), { rejects: into(rejects), ...runOptions });
  const contentOf = (name) => readFileSync(join(to, name), 'utf8');
  return { rows, errors: rejects.map(({ _error }) => _error), files: filesUnder(to), contentOf, to };
}

describe('download', () => {
  it('fetches each address once, under a name of its own, at any batch size', async () => {
    for (const batchSize of [1, 100]) {
      const { origin, paths } = await webServer(echo);
      const values = ['/a/p.jpg', '/b/p.jpg', ' /a/p.jpg#top', `${origin}/b/p.jpg`];
      const { rows, files, contentOf } = await run(
        values,
        { baseUrl: origin, as: 'file', overwrite: true },
        { batchSize },
      );
      expect(rows.map(({ url }) => url)).toEqual(values);
      expect(rows.map(({ file }) => contentOf(file))).toEqual(['/a/p.jpg', '/b/p.jpg', '/a/p.jpg', '/b/p.jpg']);
      expect([files.length, paths().length]).toEqual([2, 2]);
    }
  });

  it('stores a file under the name that it is given, unless that is unsafe or taken', async () => {
    const { origin: baseUrl } = await webServer(echo);
    const names = { '/a': 'a.jpg', '/b': 'A.jpg', '/c': '../c.jpg', '/d': 'd.php.jpg', '/e': 'a.jpg' };
    const name = ({ url }) => names[url];
    const { rows, errors, files, to } = await run(['/a', '/a', '/b', '/c', '/d'], { baseUrl, name });
    expect([rows, files, errors.length]).toEqual([[{ url: 'a.jpg' }, { url: 'a.jpg' }], ['a.jpg'], 3]);
    expect((await run(['/e'], { baseUrl, name, to })).contentOf('a.jpg')).toBe('/e');
  });

  it('keeps what an earlier run stored, unless told to overwrite', async () => {
    const { origin: baseUrl, requests } = await webServer(echo);
    const to = join(scratch(), 'new/folder');
    for (const overwrite of [false, false, true]) await run(['a.png'], { baseUrl, to, overwrite });
    expect(requests).toHaveLength(2);
  });

  it('handles lists, separated text, and absent, null and empty values', async () => {
    const { origin: baseUrl } = await webServer(echo);
    const { rows, errors, files } = await run([['a', 'b'], 'a | b|', undefined, null, '', 7], {
      baseUrl,
      separator: '|',
    });
    expect(rows.map(({ url }) => url)).toEqual([files, files.join('|'), undefined, null, null]);
    expect(errors).toEqual(['url: 7 is not an address']);
  });

  it('stores a gzipped file as it is', async () => {
    const { origin: baseUrl } = await webServer((_request, response) => response.end(gzipSync('a')));
    const { to, files } = await run(['a.gz'], { baseUrl });
    expect(readFileSync(join(to, files[0]))).toEqual(gzipSync('a'));
  });

  it('rejects the rows of a file that is missing, cut short or too large, and stores none of it', async () => {
    const { origin: baseUrl, requests } = await webServer((_request, response, { pathname }) => {
      if (pathname === '/cut') response.write('half', () => response.destroy());
      else if (pathname === '/announced') response.writeHead(200, { 'content-length': 101 }).flushHeaders();
      else if (pathname === '/endless') response.write('x'.repeat(101));
      else if (pathname === '/packed')
        response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('x'.repeat(9999)));
      else response.writeHead(404).end();
    });
    const values = ['none', 'cut', 'announced', 'endless', 'packed', 'none'];
    const { errors, files } = await run(values, { baseUrl, maxFileSize: 100 }, { batchSize: 5 });
    expect(errors[0]).toBe('url: "none" cannot be downloaded: the server answered 404 Not Found');
    expect(errors.slice(1)).toEqual(
      [/cut short/, /maxFileSize/, /maxFileSize/, /maxFileSize/, /404/].map((pattern) =>
        expect.stringMatching(pattern),
      ),
    );
    expect([files, requests.length]).toEqual([[], 5]);
  });

  it('has as many files under way as concurrency allows, and no more', async () => {
    const waiting = [];
    let most = 0;
    const { origin: baseUrl } = await webServer((_request, response) => {
      most = Math.max(most, waiting.push(response));
      if (waiting.length === 3) setTimeout(() => waiting.splice(0).map((one) => one.end()), 30);
    });
    const { files } = await run([...'abcdefghi'], { baseUrl, concurrency: 3 });
    expect([files.length, most]).toEqual([9, 3]);
  });

  it('stores nothing in a dry run, but finds the same rejects', async () => {
    const { origin: baseUrl } = await webServer((request, response) =>
      response.writeHead(request.url === '/a' ? 200 : 404).end('x'),
    );
    const { rows, errors, files } = await run(['a', 'b'], { baseUrl }, { dryRun: true });
    expect([rows.length, errors.length, files]).toEqual([1, 1, []]);
  });

  it('leaves no part of a file when the run is cancelled', async () => {
    const { origin: baseUrl } = await webServer((_request, response) => response.write('half'));
    const [to, stop] = [scratch(), new AbortController()];
    const running = run(['a', 'b'], { baseUrl, to }, { signal: stop.signal }).catch((error) => error);
    await expect.poll(() => filesUnder(to), { timeout: 20_000 }).toHaveLength(2);
    stop.abort();
    expect([(await running).code, filesUnder(to)]).toEqual(['CANCELLED', []]);
  });

  it('fails the run, and rejects no row, when the disk fails', async () => {
    const { origin: baseUrl } = await webServer(echo);
    const disk = { read() {}, write: () => Promise.reject(new Error('no room')) };
    await expect(run(['a'], { baseUrl, disk })).rejects.toMatchObject({
      code: 'WRITE_FAILED',
      report: { rejected: 0 },
    });
  });

  it('names a column that the source lacks', async () => {
    const context = { shape: { columns: [{ name: 'Image URL' }] } };
    await expect(download({ from: 'image', to: scratch() }).open(context)).rejects.toThrow('Did you mean "Image URL"?');
  });
});

describe('the guard of download', () => {
  it('never connects to a private host, however its address is written', async () => {
    const { port, sockets } = await webServer(echo);
    const hosts = [LOOPBACK, 'localhost', '2130706433', '0x7f.1', `[::ffff:${LOOPBACK}]`];
    const { errors } = await run(
      [...hosts.map((host) => `http://${host}:${port}/a`), `https://localhost:${port}/a`],
      {},
    );
    expect(errors).toEqual(Array(6).fill(expect.stringContaining('is a private host')));
    expect(sockets.size).toBe(0);
  });

  it('does not borrow a connection that other code has left open', async () => {
    const { port, requests } = await webServer(echo);
    const url = `http://localhost:${port}/a`;
    const lookup = (_host, { all }, done) =>
      all ? done(null, [{ address: LOOPBACK, family: 4 }]) : done(null, LOOPBACK, 4);
    await new Promise((resolve) => get(url, { lookup }, (response) => response.resume().on('close', resolve)));
    expect([(await run([url], {})).errors.length, requests.length]).toEqual([1, 1]);
  });

  it('judges each redirect anew, and keeps headers with baseUrl', async () => {
    const inner = await webServer(echo);
    const secret = join(scratch(), 'secret.txt');
    writeFileSync(secret, 'x');
    const outer = await webServer((_request, response, { pathname }) =>
      response.writeHead(302, { location: pathname === '/file' ? pathToFileURL(secret).href : inner.origin }).end(),
    );
    const values = [`${outer.origin}/host`, `${outer.origin}/file`];
    const refused = await run(values, { allowPrivateHosts: [`${LOOPBACK}:${outer.port}`] });
    expect(refused.errors).toEqual(
      [/private host/, /other than HTTP/].map((pattern) => expect.stringMatching(pattern)),
    );
    expect(inner.requests).toEqual([]);
    const allowed = await run([values[0], `${inner.origin}/direct`], {
      allowPrivateHosts: [LOOPBACK],
      baseUrl: outer.origin,
      headers: { key: 'k' },
    });
    expect(allowed.files).toHaveLength(2);
    expect([outer.requests.at(-1), ...inner.requests].map(({ headers }) => headers.key)).toEqual([
      'k',
      undefined,
      undefined,
    ]);
  });

  it('reads local files only inside the folder that is allowed', async () => {
    const top = scratch();
    const folder = join(top, 'images');
    mkdirSync(folder);
    writeFileSync(join(folder, 'a[1].png'), 'inside');
    writeFileSync(join(top, 'secret.txt'), 'outside');
    symlinkSync(join(top, 'secret.txt'), join(folder, 'link.png'));
    const inside = ['a[1].png', join(folder, 'a[1].png'), pathToFileURL(join(folder, 'a[1].png')).href];
    const outside = ['../secret.txt', join(top, 'secret.txt'), 'link.png', '../none.txt'];
    expect((await run([...inside, ...outside], { allowPrivateHosts: true })).errors).toHaveLength(7);
    const { rows, errors, contentOf } = await run([...inside, ...outside, '*.png'], { allowLocalFolder: folder });
    expect(rows.map(({ url }) => contentOf(url))).toEqual(Array(3).fill('inside'));
    expect(errors).toEqual(
      [...Array(4).fill(/outside allowLocalFolder/), /no such file/].map((pattern) => expect.stringMatching(pattern)),
    );
  });
});
