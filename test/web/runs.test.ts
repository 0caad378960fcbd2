import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { from, importer, startWorker, xlsxReader } from 'rowpipe';
import { expect, onTestFinished, test } from 'vitest';
import { freshQueue, HAS_SERVERS } from '../queue/support.ts';
import { scratch } from '../support/files.ts';
import { CONTACTS, crm, gated } from './crm.ts';

const GRACE = 'Name,Email\nGrace,grace@example.com\n';
const unkeyed = importer('contacts').map('Name', 'name').map('Email', 'email');

test('a commit that several handlers get at once imports once, and so does a later one', async () => {
  const { one, serve, names } = await crm({ engine: HAS_SERVERS ? 'postgres' : 'sqlite', importers: { unkeyed } });
  const other = (await serve()).one;
  const { path, commit } = await one.upload(GRACE, 'a.csv', 'unkeyed');
  const runs = await Promise.all([one, other, one, other].map(({ ok }) => ok('POST', `${path}/commit?wait=30`)));
  expect([...runs, await commit()].map(({ id, status }) => [id, status])).toEqual(Array(5).fill([1, 'completed']));
  expect(await names()).toEqual(['Ada Byron', 'Alan Turing', 'Grace']);
  expect((await one.send('PATCH', path, {})).body.error.code).toBe('ALREADY_COMMITTED');
});

test('changes that several handlers get at once are all kept', async () => {
  const { one, serve } = await crm();
  const clients = [one, (await serve()).one];
  const { path, check } = await one.upload(`Name,Email\n${'Grace,grace@example.com\n'.repeat(8)}`);
  await Promise.all([1, 2, 3, 4, 5, 6].map((row) => clients[row % 2].ok('PATCH', path, { exclude: [row] })));
  expect(await check()).toMatchObject({ revision: 7, review: { rows: { excluded: 6 } } });
  expect((await one.send('POST', `${path}/commit`, { revision: 6 })).body.error.code).toBe('REVISION_CHANGED');
});

test('a program imports at once, raw or multipart, and once for each idempotency key', async () => {
  const { one, names } = await crm({ importers: { unkeyed } });
  const path = '/importers/unkeyed/imports?wait=30';
  const key = { 'idempotency-key': 'monday' };
  const first = await one.ok('POST', path, GRACE, key);
  expect(await one.ok('POST', path, GRACE, key)).toEqual(first);
  expect((await one.send('POST', path, `${GRACE}B,b@example.com\n`, key)).body.error.code).toBe('KEY_REUSED');
  const form = new FormData();
  form.set('comment', 'before the file');
  form.set('file', new File(['{"Name":"Edsger","Email":"e@example.com"}\n'], 'people.ndjson'));
  expect(await one.ok('POST', path, form)).toMatchObject({ status: 'completed', counts: { inserted: 1 } });
  expect(await names()).toEqual(['Ada Byron', 'Alan Turing', 'Edsger', 'Grace']);
});

test('a bad row fails a commit unless it may be skipped, and the upload can then be fixed', async () => {
  const { one, names } = await crm();
  const upload = await one.upload(`${GRACE}Bad,bad\n`);
  expect(await upload.commit()).toMatchObject({
    status: 'failed',
    error: { code: 'INVALID_VALUE' },
    counts: { inserted: 0 },
  });
  expect(await names()).toHaveLength(2);
  await upload.change({ edits: [{ row: 2, column: 'Email', value: 'bad@example.com' }] });
  expect(await upload.commit()).toMatchObject({ id: 2, status: 'completed', counts: { inserted: 2 } });
});

test('an own source is triggered, and its rejects are grouped and retried', async () => {
  const file = join(scratch(), 'feed.csv');
  writeFileSync(file, 'Name,Email,Company\nA,a@example.com,Initech\nB,b@example.com,Initech\nC,c@example.com,\n');
  const { one, db } = await crm({ importers: { feed: CONTACTS.fromSource(file) } });
  const run = await one.ok('POST', '/importers/feed/runs?wait=30', { skipBadRows: true });
  const path = `/importers/feed/runs/${run.id}`;
  expect((await one.ok('GET', `${path}/errors`)).causes).toMatchObject([
    { field: 'Company', code: 'RELATED_NOT_FOUND', count: 2, lines: [2, 3], values: [{ value: 'Initech', count: 2 }] },
  ]);
  await db.query("insert into companies (tenant_id, name) values (1, 'Initech')");
  expect(await one.ok('POST', `${path}/retry?wait=30`)).toMatchObject({
    kind: 'retry',
    retryOf: run.id,
    counts: { inserted: 2 },
  });
  expect((await one.send('POST', `${path}/retry`)).status).toBe(409);
  expect((await one.ok('GET', '/importers/feed/runs')).runs.map(({ kind }) => kind)).toEqual(['retry', 'import']);
  expect((await one.send('POST', '/importers/contacts/runs')).status).toBe(404);
});

test('a commit outlives its request, and its events end with the run', async () => {
  const { slow, open } = gated();
  const { one, base, names } = await crm({ importers: { slow } });
  const { status, body } = await one.send('POST', '/importers/slow/imports', GRACE);
  expect([status, body.status]).toEqual([202, 'running']);
  const response = await fetch(`${base}/importers/slow/runs/${body.id}/events`, { headers: { cookie: 'tenant=1' } });
  open();
  expect(await response.text()).toMatch(/^event: progress\n[\s\S]*event: end\ndata: .*"completed".*\n\n$/);
  expect(await names()).toContain('Grace');
});

test('another handler cancels a run', async () => {
  const { one, serve, names } = await crm({ importers: { slow: gated().slow } });
  const { id } = await one.ok('POST', '/importers/slow/imports', GRACE);
  expect(await (await serve()).one.ok('POST', `/importers/slow/runs/${id}/cancel?wait=30`)).toMatchObject({
    status: 'cancelled',
  });
  expect(await names()).not.toContain('Grace');
});

test.runIf(HAS_SERVERS)('a commit goes through the queue, with its fixes and its scope', async () => {
  const { address } = await freshQueue();
  const { one, project, names } = await crm({ engine: 'postgres', queue: address });
  const upload = await one.upload(`${GRACE}Left out,out@example.com\nBad,bad\n`);
  await upload.change({ exclude: [2] });
  expect((await one.send('POST', `${upload.path}/commit`, { skipBadRows: true })).status).toBe(202);
  const worker = await startWorker(project, address);
  onTestFinished(() => worker.close());
  expect(await upload.commit()).toMatchObject({
    status: 'completed',
    counts: { inserted: 1, skipped: 1, rejected: 1 },
  });
  expect(await names()).toContain('Grace');
});

test('a template has the labels, and an export imports as unchanged', async () => {
  const fields = { Name: { label: 'Person' }, Credit: false };
  const { one } = await crm({ settings: { contacts: { fields } } });
  const headings = ['Person', 'Email', 'Company', 'Joined', 'Fee', 'Tags'];
  expect((await one.ok('GET', '/importers/contacts/template')).trim()).toBe(headings.join());
  const { bytes, headers } = await one.send('GET', '/importers/contacts/template?format=xlsx');
  expect(await from(xlsxReader(bytes)).header()).toEqual(headings);
  expect(headers.get('content-disposition')).toContain('attachment; filename="contacts-template.xlsx"');
  const exported = (await one.send('GET', '/exports/contacts?format=xlsx')).bytes;
  expect(await one.ok('POST', '/importers/contacts/imports?wait=30', exported)).toMatchObject({
    counts: { read: 2, unchanged: 2 },
  });
});
