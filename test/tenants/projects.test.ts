import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { copy, importer, loadProject, openHistory, retry } from 'rowpipe';
import { syncHandler } from 'rowpipe/sync';
import { describe, expect, onTestFinished, test } from 'vitest';
import { csv, HAS_SERVERS, queuedProject } from '../queue/support.ts';
import { rowpipe } from '../support/cli.ts';
import { ENGINES } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { countsOf } from '../tables/fresh-table.ts';
import { CRM, freshTenants } from './fresh-tenants.ts';

const [SEVEN, EIGHT] = [{ tenant_id: 7 }, { tenant_id: 8 }];
const NOT_FOUND = { code: 'NOT_FOUND' };
const contacts = importer('contacts').keyedBy('email').mode('sync');

describe.each(ENGINES)("a project's scope on %s", (engine) => {
  test('is recorded, kept by a retry, and hides its runs from other scopes', async () => {
    const { db, url, add, rows } = await freshTenants(engine);
    const related = contacts.relate('Company', { table: 'companies', match: 'name', as: 'company_id' });
    const project = await loadProject({ database: db, history: url, importers: { related } });
    const source = [{ email: 'a', Company: 'Acme' }];
    await add('companies', [{ ...EIGHT, name: 'Acme' }]);
    const theirs = await project.import('related', { source, scope: EIGHT });
    const { runId } = await project.import('related', { source, scope: SEVEN, maxErrors: 1 });

    const [history, all] = [openHistory(project, { scope: { tenant_id: '8' } }), openHistory(project)];
    onTestFinished(() => Promise.all([history.close(), all.close()]));
    expect(await history.runs()).toMatchObject([{ id: theirs.runId, scope: EIGHT }]);
    const file = join(scratch(), 'out.csv');
    for (const method of ['run', 'causes', 'cancel'])
      await expect(history[method](runId)).rejects.toMatchObject(NOT_FOUND);
    for (const method of ['writeRejects', 'writeReport'])
      await expect(history[method](runId, file)).rejects.toMatchObject(NOT_FOUND);
    await expect(retry(project, runId, { scope: EIGHT })).rejects.toMatchObject(NOT_FOUND);
    expect(await history.prune({ keep: 0 })).toBe(1);

    expect(countsOf(await retry(project, runId))).toEqual({ rejected: 1 });
    await add('companies', [{ ...SEVEN, name: 'Acme' }]);
    expect(countsOf(await retry(project, runId, { scope: SEVEN }))).toEqual({ inserted: 1 });
    expect(await rows('contacts', 'tenant_id', 'email')).toEqual(['7 a', '8 a']);
    expect((await all.runs()).map(({ scope }) => scope)).toEqual([SEVEN, SEVEN, SEVEN]);
  });

  test('has checkpoints and positions of its own, and exports what imports as unchanged', async () => {
    const { db, rows } = await freshTenants(engine);
    const source = csv('email,name', 'a,1', 'b,2');
    const plain = importer('contacts').fromSource(source).keyedBy('email');
    for (const [tenant_id, options] of [
      [1, { resume: true }],
      [2, { resume: true }],
      [3, { incremental: true }],
      [4, { incremental: true }],
    ])
      await plain.run(db, { ...options, scope: { tenant_id } });
    expect(await rows('contacts', 'tenant_id')).toEqual([...'11223344']);
    const target = join(scratch(), 'export.ndjson');
    await contacts.export(db, { target, scope: { tenant_id: 2 } });
    expect(countsOf(await contacts.run(db, { source: target, scope: { tenant_id: 2 } }))).toEqual({ unchanged: 2 });
  });
});

test.runIf(HAS_SERVERS)("a queue's workers keep to the scope of each import", async () => {
  const { run, database } = await queuedProject({
    schema: [
      'create table contacts (tenant_id int, email text, unique (tenant_id, email))',
      "insert into contacts values (7, 'old'), (9, 'a')",
    ],
    importers: { contacts: contacts.fromSource(csv('email', 'a', 'b', 'c')) },
  });
  const reports = await Promise.all([run({ scope: SEVEN }), run({ scope: EIGHT })]);
  expect(reports.map(countsOf)).toEqual([{ inserted: 3, deleted: 1 }, { inserted: 3 }]);
  const stored = await database.query('select tenant_id from contacts order by 1');
  expect(stored.map(({ tenant_id }) => tenant_id)).toEqual([7, 7, 7, 8, 8, 8, 9]);
});

test('copy confines each end that is a database, and what it cannot confine is refused', async () => {
  const stored = {
    contacts: [
      { ...SEVEN, email: 'a' },
      { ...EIGHT, email: 'secret' },
    ],
  };
  const { url, db, rows } = await freshTenants('sqlite', CRM, stored);
  const cwd = scratch();
  const copied = await rowpipe(['copy', url, 'out.csv', '--table', 'contacts', '--scope', 'tenant_id=7', '--verify'], {
    cwd,
  });
  expect(copied.code, copied.stderr).toBe(0);
  expect(readFileSync(join(cwd, 'out.csv'), 'utf8')).toMatch(/^id,.*\s+1,7,a,*\s+$/);

  const old = await freshTenants('sqlite', { contacts: 'email text' }, { contacts: [{ email: 'b' }] });
  const { verification } = await copy(old.url, url, {
    table: 'contacts',
    scope: SEVEN,
    options: { mode: 'overwrite', key: 'email' },
    verify: true,
  });
  expect(verification.equal).toBe(true);
  expect(await rows('contacts', 'tenant_id', 'email')).toEqual(['7 b', '8 secret']);

  const unsafe = { code: 'UNSAFE_OPERATION' };
  await expect(copy(url, join(cwd, 'q.csv'), { query: 'select * from contacts', scope: SEVEN })).rejects.toMatchObject(
    unsafe,
  );
  await expect(copy(url, join(cwd, 'all.db'), { allTables: true, scope: SEVEN })).rejects.toThrow(/cannot confine/);
  expect(() => syncHandler({ database: db.scoped(SEVEN), tables: ['contacts'], token: 'secret-token' })).toThrow(
    /cannot be confined/,
  );
});
