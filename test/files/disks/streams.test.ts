import { once } from 'node:events';
import { request } from 'node:http';
import { PassThrough, Readable, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { fingerprintOf, isSourceLocation, openSources, openTarget } from '@rowpipe/files/disks';
import { describe, expect, it, vi } from 'vitest';
import { webServer } from '../../support/loopback.ts';
import { contextOf, failureOf, noise, readFiles, readText, save } from './transfers.ts';

async function* each(...items) {
  yield* items;
}

describe('reading streams', () => {
  it('takes bytes, text, and Node, web and plain streams', async () => {
    const bytes = new TextEncoder().encode('..aé').subarray(2);
    for (const source of [bytes, Readable.from(['a', 'é']), new Blob([bytes]).stream(), each('', bytes)]) {
      expect(await readText(source)).toBe('aé');
    }
  });

  it('joins a character that is split across text chunks, and refuses half of one', async () => {
    expect(await readText(each('a\ud83d', '\ude00'))).toBe('a😀');
    await expect(readText(each('a\ud83d'))).rejects.toThrow('surrogate');
  });

  it('recognises gzip that comes a byte at a time', async () => {
    expect(await readText(each(...[...gzipSync('abc')].map((byte) => Uint8Array.of(byte))))).toBe('abc');
  });

  it('refuses a stream of rows', async () => {
    await expect(readText(Readable.from([{ id: 1 }]))).rejects.toThrow('bytes or text');
  });

  it('refuses to read a stream twice, or one that something else has drained', async () => {
    for (const stream of [Readable.from(['a']), each('a'), new Blob(['a']).stream()]) {
      await readText(stream);
      await expect(readText(stream)).rejects.toThrow('read already');
    }
    const drained = Readable.from(['a']);
    await drained.toArray();
    await expect(readText(drained)).rejects.toThrow('read already');
  });

  it('keeps an error that comes before the run for the run', async () => {
    const stream = new PassThrough();
    isSourceLocation.accepts(stream);
    stream.destroy(new Error('gone'));
    await nextTurn();
    await expect(readText(stream)).rejects.toMatchObject({ code: 'READ_FAILED', cause: { message: 'gone' } });
  });

  it('fails when a stream closes early, or a form parser has cut it', async () => {
    const stream = new PassThrough();
    stream.write('id\n');
    await expect(readText(stream, {}, contextOf(), () => stream.destroy())).rejects.toThrow('closed before its end');
    await expect(readText(Object.assign(Readable.from(['a']), { truncated: true }))).rejects.toThrow('size limit');
  });

  it('lets go of a silent stream at an abort', async () => {
    const cancel = vi.fn();
    const node = new PassThrough();
    const web = new ReadableStream({ cancel });
    for (const stream of [node, web]) {
      await expect(readText(stream, {}, contextOf({ signal: AbortSignal.timeout(10) }))).rejects.toThrow();
    }
    await expect.poll(() => [node.destroyed, cancel.mock.calls.length]).toEqual([true, 1]);
  });

  it('fails when an upload is aborted', async () => {
    let reading: Promise<Error> | undefined;
    const { origin } = await webServer((upload) => {
      reading = failureOf(readText(upload, {}, contextOf(), () => client.destroy()));
    });
    const client = request(origin, { method: 'POST' }).on('error', () => {});
    client.write('id\n1\n');
    await expect.poll(() => reading !== undefined).toBe(true);
    expect(await reading).toMatchObject({ code: 'READ_FAILED' });
  });

  it('leaves a server able to answer an upload that it stopped reading', async () => {
    const { origin } = await webServer(async (upload, response) => {
      for await (const _file of openSources(upload, {}, contextOf())) break;
      response.writeHead(422).end('line 2 is wrong');
    });
    const response = await fetch(origin, { method: 'POST', body: noise(4_000_000) });
    expect([response.status, await response.text()]).toEqual([422, 'line 2 is wrong']);
  });
});

describe('writing streams', () => {
  it('ends a response on success, and breaks it off on failure', async () => {
    const { origin } = await webServer(async (_request, response, { pathname }) => {
      const target = await openTarget(response, {}, contextOf());
      await target.write('id\n');
      await target.finish();
      await (pathname === '/good' ? target.commit() : target.abort());
    });
    expect(await (await fetch(`${origin}/good`)).text()).toBe('id\n');
    await expect(fetch(`${origin}/bad`).then((response) => response.text())).rejects.toThrow();
  });

  it('fails when the client goes away', async () => {
    let saving: Promise<Error> | undefined;
    const { origin } = await webServer((_request, response) => {
      saving = failureOf(save(response, Array(400).fill(noise(250_000))));
    });
    const [response] = await once(request(origin).end(), 'response');
    response.destroy();
    expect(await saving).toMatchObject({ code: 'WRITE_FAILED' });
  });

  it('keeps a broken pipe recognisable', async () => {
    const broken = new Writable({
      write: (_chunk, _encoding, done) => done(Object.assign(new Error('write EPIPE'), { code: 'EPIPE' })),
    });
    expect(await failureOf(save(broken, 'a', { gzip: true }))).toMatchObject({ cause: { code: 'EPIPE' } });
  });

  it('waits for a stalled stream, until an abort', async () => {
    const stalled = new Writable({ write: () => {} });
    const context = contextOf({ signal: AbortSignal.timeout(20) });
    await expect(save(stalled, Array(50).fill(noise(100_000)), {}, context)).rejects.toThrow();
    expect([stalled.writableLength, stalled.destroyed]).toEqual([100_000, true]);
  });

  it('writes web streams, gzipped on request', async () => {
    const { readable, writable } = new TransformStream();
    const [text] = await Promise.all([readText(readable), save(writable, ['a', 'b'], { gzip: true })]);
    expect(text).toBe('ab');
  });

  it('never closes standard output, and leaves a stream alone in a dry run', async () => {
    await save('-', []);
    await (await openTarget(process.stdout, {}, contextOf())).abort();
    expect(process.stdout.writable).toBe(true);
    const stream = new PassThrough();
    await save(stream, 'a', {}, contextOf({ dryRun: true }));
    expect([stream.readableLength, stream.writable]).toEqual([0, true]);
  });
});

describe("a user's disk", () => {
  it('needs only to read, and is then fingerprinted by content', async () => {
    let content = 'a';
    const disk = { read: () => each(Buffer.from(content)) };
    const before = await fingerprintOf('f*.csv', { disk });
    content = 'b';
    expect(await readFiles('f*.csv', { disk })).toMatchObject([{ name: 'f*.csv', bytes: Buffer.from('b') }]);
    expect(await fingerprintOf('f*.csv', { disk })).not.toBe(before);
    await expect(save('f.csv', 'a', { disk })).rejects.toThrow('cannot be written to');
  });

  it('is committed only if it took all the data', async () => {
    const stored = [];
    const diskThat = (take) => ({
      read: each,
      async write(_path, chunks) {
        const bytes = await take(chunks);
        return { commit: () => stored.push(String(bytes)) };
      },
    });
    await save('f.csv', ['a', 'b'], { disk: diskThat(buffer) });
    await expect(save('f.csv', ['c'], { disk: diskThat(() => '') })).rejects.toThrow('stopped before the end');
    expect(stored).toEqual(['ab']);
  });
});
