import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { toNodeHandler } from 'rowpipe/web';
import { expect, test } from 'vitest';
import { multipartFile } from '../../packages/web/src/http/multipart-file.ts';
import { LOOPBACK, listen } from '../support/loopback.ts';
import { clientOf, crm, tenantOf } from './crm.ts';

const PATH = '/api/importers/v2/runs';

/** Each application puts a user on its own request, which `authorize` gets as its context. */
const SERVERS = {
  Express(handler) {
    const app = express().use(express.json());
    app.use((request, _response, next) => {
      request.user = 'ada';
      next();
    });
    return createServer(app.use(PATH, toNodeHandler(handler)));
  },
  async Fastify(handler) {
    const app = Fastify().addHook('onRequest', async (request) => {
      request.user = 'ada';
    });
    app.register(async (imports) => {
      imports.removeAllContentTypeParsers();
      imports.addContentTypeParser('*', (_request, _body, done) => done(null));
      imports.all(`${PATH}/*`, toNodeHandler(handler));
    });
    return (await app.ready()).server;
  },
  Hono(handler) {
    const app = new Hono().all(`${PATH}/*`, (c) => handler(c.req.raw, { user: 'ada' }));
    return createServer(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  },
};

async function mounted(server: keyof typeof SERVERS) {
  const authorize = (request, { context }) => context.user === 'ada' && tenantOf(request);
  const app = await crm({ authorize, maxUploadSize: 100_000 });
  const { port } = await listen(await SERVERS[server](app.handler));
  return { ...app, one: clientOf(`http://${LOOPBACK}:${port}${PATH}`, 1) };
}

test.each(Object.keys(SERVERS))('the handler works under %s, below any path', async (server) => {
  const { one, names } = await mounted(server);
  const upload = await one.upload(Buffer.from('Wer,Email\nGrace,grace@example.com\n'));
  await upload.change({ matches: { Wer: 'Name', Email: 'Email' } });
  expect((await upload.check()).review.counts.inserted).toBe(1);
  const { id } = await upload.commit();
  const form = new FormData();
  form.set('file', new File(['Name,Email\nEdsger,e@example.com\n'], 'more.csv'));
  await one.ok('POST', '/importers/contacts/imports?wait=30', form);
  expect(await names()).toEqual(['Ada Byron', 'Alan Turing', 'Edsger', 'Grace']);
  expect(await one.ok('GET', '/exports/contacts')).toContain('Edsger,e@example.com');
  expect(await one.ok('GET', `/importers/contacts/runs/${id}/events`)).toMatch(/^event: end/);
  expect((await one.send('POST', '/importers/contacts/uploads', Buffer.alloc(300_000, 'a'))).status).toBe(413);
  expect((await one.send('PUT', '/importers/contacts')).headers.get('allow')).toBe('GET');
});

test('an upload that a JSON parser has read is refused, since its numbers may have been rounded', async () => {
  const { one, errors } = await mounted('Express');
  expect((await one.send('POST', '/importers/contacts/uploads', { Name: 'Grace' })).status).toBe(500);
  expect(errors[0].message).toContain('Mount the handler before it');
});

test('the element is under 60 KB gzipped, and names no other server', async () => {
  const { one } = await crm();
  const { bytes, body, headers } = await one.send('GET', '/element.js');
  expect(body).toContain('rowpipe-import');
  expect(gzipSync(bytes).length).toBeLessThan(60_000);
  expect(body.match(/https?:\/\/[\w./]*/g)).toEqual(['http://www.w3.org/2000/svg']);
  expect((await one.send('GET', '/element.js', undefined, { 'if-none-match': headers.get('etag') })).status).toBe(304);
});

test('messages can be replaced, and a language added', async () => {
  const { one } = await crm({ messages: { de: { back: 'Retour' }, fr: { continue: 'Continuer' } } });
  expect(await one.ok('GET', '/messages?lang=de-CH')).toMatchObject({
    language: 'de-CH',
    messages: { back: 'Retour', continue: 'Weiter' },
  });
  expect(await one.ok('GET', '/messages?lang=fr')).toMatchObject({ messages: { back: 'Back', continue: 'Continuer' } });
  expect(await one.ok('GET', '/messages?lang=__proto__')).toMatchObject({ language: 'en' });
  await expect(crm({ messages: { en: { bakc: 'Back' } } })).rejects.toThrow('Did you mean "back"?');
});

test('a multipart file is the same wherever its body is cut, and a short body is refused', async () => {
  const content = 'a,b\r\n--edg\r\n\r\n1,2\r\n';
  const part = (disposition: string, text: string) =>
    `--edge\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${text}\r\n`;
  const body = Buffer.from(`${part('name="x"', 'y')}${part('name="file"; filename="ä; b.csv"', content)}--edge--\r\n`);
  const read = async (bytes: Buffer, size: number) => {
    async function* cut() {
      for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
    }
    const { name, chunks } = await multipartFile(cut(), 'multipart/form-data; boundary=edge');
    const all = [];
    for await (const chunk of chunks) all.push(chunk);
    return [name, Buffer.concat(all).toString()];
  };
  for (let size = 1; size <= body.length; size++) expect(await read(body, size)).toEqual(['ä; b.csv', content]);
  await expect(read(body.subarray(0, -12), 7)).rejects.toThrow('no complete file');
});
