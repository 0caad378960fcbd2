import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { serveUi } from '@rowpipe/web';
import { importer } from 'rowpipe';
import { importHandler } from 'rowpipe/web';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ROUTES } from '../../packages/web/src/routes/routes.ts';
import { scratch } from '../support/files.ts';
import { CONTACTS, clientOf, crm, gated, tenantOf, workbook } from './crm.ts';

const GRACE = 'Name,Email\nGrace,grace@example.com\nBad,bad\n';
const UPLOADS = '/importers/contacts/uploads';
const GUARDED = ROUTES.filter(({ access }) => access !== 'public');

/** A tenant's checked upload and finished run, and the path of any route with their ids. */
async function withWork(options = {}) {
  const app = await crm(options);
  const upload = await app.one.upload(GRACE);
  await upload.check();
  const run = await app.one.ok('POST', '/importers/contacts/imports?wait=30&skipBadRows=true', GRACE);
  const pathOf = ({ path }) =>
    path.replace('{name}', 'contacts').replace('{id}', path.includes('/uploads/') ? upload.id : run.id);
  const statuses = async (client, routes, headers = {}) => {
    const found = {};
    for (const route of routes)
      found[route.operationId] = (await client.send(route.method, pathOf(route), undefined, headers)).status;
    return found;
  };
  return { ...app, upload, run, statuses };
}

const all = (routes, status: number) => Object.fromEntries(routes.map(({ operationId }) => [operationId, status]));
const storedUploads = (folder: string) =>
  readdirSync(folder, { recursive: true }).filter((path) => /uploads\/[^/]+$/.test(path));

describe('authorize', () => {
  test('is required, and closes all but three routes', async () => {
    const { project, base, statuses } = await withWork();
    expect(() => importHandler(project, {})).toThrow('authorize must be a function');
    expect(await statuses(clientOf(base), GUARDED)).toEqual(all(GUARDED, 403));
    expect(ROUTES.filter((route) => !GUARDED.includes(route)).map(({ path }) => path)).toEqual([
      '/element.js',
      '/messages',
      '/openapi.json',
    ]);
  });

  test('opens nothing by a slip', async () => {
    let grant: unknown;
    const { one, errors } = await crm({ authorize: () => grant });
    const slips = [{ id: 7 }, {}, { scope: {} }, { scope: undefined }, { scope: { tenant_id: undefined } }, 'yes', 1];
    for (grant of slips) expect((await one.send('GET', '/exports/contacts')).status).toBe(500);
    expect(errors).toHaveLength(slips.length);
  });

  test('decides by action and importer, in lists too', async () => {
    const authorize = (sent, { action, importer }) =>
      importer === 'contacts' && !['export', 'upload'].includes(action) && tenantOf(sent);
    const { one } = await crm({ authorize, importers: { secret: CONTACTS } });
    expect(await one.ok('GET', '/importers')).toMatchObject({ importers: [{ name: 'contacts' }], exports: [] });
    for (const path of ['/exports/contacts', '/importers/secret', '/importers/none'])
      expect((await one.send('GET', path)).status).toBe(403);
    expect((await one.send('POST', '/importers/contacts/imports', GRACE)).status).toBe(403);
  });
});

describe('another scope', () => {
  test('finds no upload or run by its id, and nor does another importer', async () => {
    const { one, two, statuses, upload, run } = await withWork({ importers: { other: CONTACTS } });
    const byId = GUARDED.filter(({ path }) => path.includes('{id}'));
    expect(await statuses(two, byId)).toEqual(all(byId, 404));
    for (const path of [`uploads/${upload.id}`, `runs/${run.id}`])
      expect((await one.send('GET', `/importers/other/${path}`)).status).toBe(404);
    expect((await one.send('GET', upload.path)).status).toBe(200);
  });

  test('shares no list, choice, export, remembered match or idempotency key', async () => {
    const { one, two, names } = await withWork();
    expect(await two.ok('GET', '/runs')).toEqual({ runs: [] });
    expect(await two.ok('GET', '/importers/contacts/runs')).toEqual({ runs: [] });
    expect((await two.ok('GET', '/importers/contacts/choices?field=Company')).choices).toEqual(['Globex']);
    expect((await two.ok('GET', '/exports/contacts?format=json')).match(/"Name": ?"[^"]*"/g)).toHaveLength(1);
    const text = 'Wer,Firma\nGrace,Contoso\n';
    await (await one.upload(text)).change({ matches: { Wer: 'Name' } });
    expect((await two.upload(text)).columns.map(({ suggestion }) => suggestion)).toEqual([undefined, undefined]);
    for (const { ok } of [one, two])
      await ok('POST', '/importers/contacts/imports?wait=30', 'Name,Email\nZ,z@example.com\n', {
        'idempotency-key': 'k',
      });
    expect(await names(2)).toEqual(['Ada of Globex', 'Z']);
  });

  test("shares no rejects file of the project's", async () => {
    const folder = scratch();
    await withWork({ config: { rejects: join(folder, 'rejects.csv') } });
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe('a request', () => {
  test('names no path, URL, table or mode', async () => {
    const { one, upload, names, folder } = await withWork();
    for (const body of [
      { source: 'other.csv' },
      { table: 'companies' },
      { mode: 'overwrite' },
      { scope: { tenant_id: 2 } },
    ]) {
      expect((await one.send('PATCH', upload.path, body)).status).toBe(400);
      expect((await one.send('POST', `${upload.path}/commit`, body)).status).toBe(400);
    }
    expect((await one.send('GET', `${UPLOADS}/..%2F${upload.id}`)).status).toBe(404);
    expect((await one.send('GET', '/exports/companies')).status).toBe(404);
    expect((await one.send('GET', '/exports/contacts?format=html')).status).toBe(400);
    expect((await one.upload(GRACE, '../../<b>\u202e"*\r\n.db')).name).toBe('<b>"*.db');
    expect(readdirSync(folder, { recursive: true }).filter((path) => path.includes('<b>'))).toEqual([]);
    expect((await one.send('POST', UPLOADS, `SQLite format 3\0${' '.repeat(100)}`)).body.error.code).toBe(
      'UNREADABLE_FILE',
    );
    await one.ok('POST', `${upload.path}/commit?wait=30&mode=overwrite`, { skipBadRows: true });
    expect(await names()).toContain('Alan Turing');
  });

  test('matches no column that the importer does not offer', async () => {
    const plain = importer({ table: 'contacts', columns: ['id', 'tenant_id', 'name', 'email', 'cents'] }).set(
      'cents',
      7,
    );
    const { one, db } = await crm({ importers: { plain } });
    expect((await one.ok('GET', '/importers/plain')).fields.map(({ name }) => name)).toEqual(['name', 'email']);
    const upload = await one.upload(
      'id,tenant_id,name,email,cents,credit\n99,2,Grace,g@example.com,1,1\n',
      'a.csv',
      'plain',
    );
    for (const name of ['id', 'tenant_id', 'cents', 'credit']) {
      expect((await one.send('PATCH', upload.path, { matches: { [name]: name } })).status).toBe(400);
      expect((await one.send('PATCH', upload.path, { edits: [{ row: 1, column: name, value: '2' }] })).status).toBe(
        400,
      );
    }
    await upload.commit();
    expect(await db.query("select id, tenant_id, cents, credit from contacts where name = 'Grace'")).toEqual([
      { id: 4, tenant_id: 1, cents: 7, credit: null },
    ]);
  });

  test('from another site is refused, unless that is trusted', async () => {
    const { one, base, statuses } = await withWork({ origins: ['https://app.example'] });
    const foreign = [
      { origin: 'https://other.example' },
      { origin: 'null' },
      { 'sec-fetch-site': 'cross-site' },
      { 'sec-fetch-site': 'same-site' },
    ];
    for (const headers of foreign) expect(await statuses(one, GUARDED, headers)).toEqual(all(GUARDED, 403));
    expect((await one.send('POST', UPLOADS, GRACE, { origin: new URL(base).origin })).status).toBe(201);
    const trusted = await one.send('POST', UPLOADS, GRACE, {
      origin: 'https://app.example',
      'sec-fetch-site': 'cross-site',
    });
    expect([trusted.status, trusted.headers.get('access-control-allow-origin')]).toEqual([201, 'https://app.example']);
    expect((await one.send('OPTIONS', UPLOADS, undefined, foreign[0])).headers.has('access-control-allow-origin')).toBe(
      false,
    );
  });

  test("learns nothing of the server's failure", async () => {
    const broken = CONTACTS.beforeRow(() => Promise.reject(new Error('secret')));
    const { one, errors } = await crm({ importers: { broken } });
    const upload = await one.upload(GRACE, 'a.csv', 'broken');
    expect((await upload.check()).check.error.code).toBe('STEP_FAILED');
    expect(JSON.stringify([await one.ok('GET', upload.path), await upload.commit()])).not.toContain('secret');
    expect(errors[0].message).toContain('secret');
  });
});

describe('a limit', () => {
  test('on size refuses a declared length at once, and a stream as it passes', async () => {
    const { one, base, folder } = await crm({ maxUploadSize: 1000 });
    const headers = { cookie: 'tenant=1', 'content-length': 1001 };
    const early = await new Promise((done) =>
      request(base + UPLOADS, { method: 'POST', headers }, done)
        .on('error', () => {})
        .flushHeaders(),
    );
    expect(early.statusCode).toBe(413);
    expect((await one.send('POST', UPLOADS, new Blob([GRACE.repeat(100)]).stream())).body.error).toMatchObject({
      code: 'FILE_TOO_LARGE',
      facts: { max: 1000 },
    });
    expect(storedUploads(folder)).toEqual([]);
  });

  test('on unpacked size holds for gzip and workbooks', async () => {
    const { one } = await crm({ maxUnpackedSize: 20_000 });
    for (const file of [gzipSync(GRACE.repeat(1000)), await workbook(Array(1000).fill({ a: 1, b: 2 }))]) {
      expect((await one.send('POST', UPLOADS, file)).body.error.code).toBe('UNPACKED_TOO_LARGE');
    }
  });

  test('on waiting uploads is by scope', async () => {
    const { one, two } = await crm({ maxUploads: 1 });
    const { path } = await one.upload(GRACE);
    expect((await one.send('POST', UPLOADS, GRACE)).body.error.code).toBe('TOO_MANY_UPLOADS');
    await two.upload(GRACE);
    await one.ok('DELETE', path);
    // A program's file is not kept, whether it is refused or its run fails.
    for (const file of ['a,b\n1,2\n', GRACE]) {
      await one.send('POST', '/importers/contacts/imports?wait=30', file, { 'idempotency-key': 'k' });
    }
    await expect.poll(async () => (await one.send('POST', UPLOADS, GRACE)).status).toBe(201);
  });

  test('on runs holds for a scope and for all, and a refused commit can be sent again', async () => {
    const { slow, open } = gated();
    const { one, two, base } = await crm({ importers: { slow }, maxRuns: 2, maxRunsPerScope: 1 });
    const three = clientOf(base, 3);
    const [first, waiting, second, third] = await Promise.all(
      [one, one, two, three].map(({ upload }) => upload(GRACE, 'a.csv', 'slow')),
    );
    await one.ok('POST', `${first.path}/commit`);
    for (const route of ['commit', 'check'])
      expect((await one.send('POST', `${waiting.path}/${route}`)).headers.get('retry-after')).toBe('2');
    await two.ok('POST', `${second.path}/commit`);
    expect((await three.send('POST', `${third.path}/commit`)).status).toBe(429);
    open();
    await expect.poll(async () => (await one.send('POST', `${waiting.path}/commit?wait=30`)).status).toBe(200);
  });
});

test('an upload expires and is removed', async () => {
  const { one, folder } = await crm({ expiresAfterMs: 500 });
  const { path } = await one.upload(GRACE);
  await expect.poll(() => storedUploads(folder), { timeout: 20_000 }).toEqual([]);
  expect((await one.send('GET', path)).status).toBe(404);
});

test('an upload of a later version is refused', async () => {
  const { one, folder, errors } = await crm();
  const { path } = await one.upload(GRACE);
  const file = join(folder, storedUploads(folder)[0], 'state-1.json');
  writeFileSync(file, readFileSync(file, 'utf8').replace('"version":1', '"version":2'));
  expect((await one.send('GET', path)).status).toBe(500);
  expect(errors[0].message).toMatch(/version/);
});

test("a stalled upload and an unread export leave SQLite's one connection free", async () => {
  const { one, base, handler, db } = await crm();
  const headers = { cookie: 'tenant=1' };
  await db.query(`with recursive n(i) as (select 1 union all select i + 1 from n where i < 3000)
    insert into contacts (tenant_id, email, name) select 1, i || '@example.com', 'Person' from n`);
  const stalled = request(`${base}/importers/contacts/imports`, { method: 'POST', headers }).on('error', () => {});
  stalled.write(GRACE);
  const unread = await handler(new Request(`${base}/exports/contacts`, { headers }));
  await expect.poll(async () => (await one.ok('GET', '/runs')).runs[0].status, { timeout: 20_000 }).toBe('completed');
  expect(await (await one.upload(GRACE)).commit({ skipBadRows: true })).toMatchObject({ status: 'completed' });
  expect((await unread.text()).trim().split('\n')).toHaveLength(3003);
  stalled.destroy();
});

test('rowpipe ui answers only on loopback, to its own name and its token', async () => {
  const { project, folder } = await crm();
  const server = await serveUi(project, { port: 0, folder, onError: () => {} });
  onTestFinished(server.close);
  const [, origin, token] = /^(http:\/\/127\.0\.0\.1:\d+)\/#token=([\w-]{32})$/.exec(server.url);
  const get = (path: string, headers = {}) =>
    new Promise((done) => request(origin + path, { headers }, (response) => done(response.resume())).end());
  const authorization = `Bearer ${token}`;
  expect((await get('/importers', { authorization })).statusCode).toBe(200);
  for (const headers of [
    {},
    { authorization: 'Bearer other' },
    { authorization, host: 'other.example' },
    { authorization, host: 'localhost.other.example' },
  ]) {
    expect((await get('/importers', headers)).statusCode).toBe(403);
  }
  expect((await get('/', { host: 'other.example' })).statusCode).toBe(403);
  expect((await get('/')).headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
});
