import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mongoReader } from '@rowpipe/readers/mongo';
import { openHistory } from '@rowpipe/runner/history';
import { retry } from '@rowpipe/runner/retry';
import { importer } from '@rowpipe/runner/run';
import { dedupe, from, loadProject, lookup, mapFields } from 'rowpipe';
import { describe, expect, it, onTestFinished } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { bothWays, csv, freshQueue, HAS_SERVERS, ownTables, queuedProject, range, worker } from './support.ts';

const ITEMS = 'create table items (code varchar(20) primary key, price decimal(10, 3), day date)';
const ALL = ['select * from items order by code'];
const items = (...lines) => importer('items').fromSource(csv('code,price,day', ...lines));
const sound = (length) => range(length).map((n) => `c${n},${n},2024-01-01`);

describe.runIf(HAS_SERVERS)('a queued import', { timeout: 90_000 }, () => {
  it.each(SQL_ENGINES)('syncs as an import in the process does, sparing rejected rows, on %s', async (engine) => {
    const lines = [...sound(6), 'kept,abc,', 'c1,7,', 'C2,8,', 'skip,1,', 'c1,9,', 'c6,6,2024-01-01'];
    const { queued, expected } = await bothWays({
      engine,
      schema: [ITEMS, "insert into items (code) values ('kept'), ('gone'), ('c3')"],
      importers: {
        items: items(...lines)
          .keyedBy('code')
          .mode('sync')
          .filter(({ code }) => code !== 'skip'),
      },
      queries: ALL,
    });
    expect(queued).toEqual(expected);
    expect(queued).toMatchObject({ read: 12, deleted: 1, rejected: 1, skipped: 1, rejects: [{ line: 8 }] });
  });

  it('deletes nothing when the key of a malformed row is not known', async () => {
    const { queued, expected, notices } = await bothWays({
      schema: [ITEMS, "insert into items (code) values ('other')"],
      importers: { items: items(...sound(4), 'a,1,2,3', 'b,1,2,3', 'z,1,').mode('prune') },
      queries: ALL,
    });
    expect(queued).toEqual(expected);
    expect(queued).toMatchObject({ rejected: 2, deleted: 0 });
    expect(notices).toContainEqual(expect.stringContaining('nothing was deleted'));
  });

  it.each([
    ['lower(new.code)', 1],
    ['upper(new.code)', 0],
  ])('syncs under a trigger that stores the key as %s', async (key, deleted) => {
    const { run } = await queuedProject({
      schema: [
        ITEMS,
        "insert into items (code) values ('gone')",
        `create function rekey() returns trigger language plpgsql as 'begin new.code = ${key}; return new; end'`,
        'create trigger rekey before insert on items for each row execute function rekey()',
      ],
      importers: { items: items(...sound(3), 'bad,x,').mode('sync') },
    });
    expect(await run({ maxErrors: 1 })).toMatchObject({ inserted: 3, deleted });
  });

  it('refuses to sync an empty source', async () => {
    const { run } = await queuedProject({ schema: [ITEMS], importers: { items: items().mode('sync') } });
    await expect(run()).rejects.toMatchObject({ code: 'UNSAFE_OPERATION' });
  });

  it("undoes a bad row's chunk under transaction: 'chunk'", async () => {
    const { queued, expected } = await bothWays({
      schema: [ITEMS],
      importers: { items: items(...sound(4), 'a,x,', 'b,1,', 'c,1,', 'd,1,2,3', 'e,1,') },
      queries: ALL,
      options: { transaction: 'chunk', maxErrors: 2 },
    });
    expect(queued).toEqual(expected);
    expect(queued).toMatchObject({ inserted: 5, rejected: 4 });
  });

  it('lets dedupe and the rule distinct see the whole source, and names source columns in rejects', async () => {
    const source = csv('Ref,Cost', ...range(6).map((n) => `c${n},${n}`), 'c1,50', 'x,2', 'y,bad');
    const { queued, expected } = await bothWays({
      schema: [ITEMS],
      importers: {
        items: importer('items')
          .fromSource(source)
          .through(mapFields({ code: 'Ref', price: 'Cost' }))
          .through(dedupe({ key: 'code' }))
          .validate({ price: 'distinct' }),
      },
      queries: ALL,
    });
    expect(queued).toEqual(expected);
    expect(queued).toMatchObject({ inserted: 6, skipped: 1, rejected: 2 });
  });

  it("takes a user's step after the database unless it says that it remembers rows", async () => {
    const own = (says) => ({ open: ({ shape }) => ({ shape, transform: (batch) => batch, rolledBack() {}, ...says }) });
    const database = await freshDatabase('postgres', ITEMS, "create table days as select date '2024-01-01' as day");
    const queue = await freshQueue();
    const known = lookup(database, { table: 'days', match: 'day', take: ['day'] });
    const after = (says) =>
      items(...sound(3))
        .through(known)
        .through(own(says))
        .map('code');
    const project = await loadProject({
      database,
      importers: { silent: after({}), saying: after({ remembers: true }) },
    });
    await worker(project, queue.address);
    const run = (name) => project.import([name], { queue: queue.address });
    await expect(run('saying')).rejects.toThrow('a step that remembers earlier rows');
    expect(await run('silent')).toMatchObject({ inserted: 3 });
  });

  it('refuses a step in children that remembers rows', async () => {
    const { run } = await queuedProject({
      schema: [
        'create table orders (id int primary key)',
        'create table lines (order_id int references orders (id), sku text)',
      ],
      importers: {
        orders: importer('orders')
          .fromSource([{ id: 1, lines: [{ sku: 'a' }] }])
          .map('id')
          .children('lines', importer('lines').validate({ sku: 'distinct' }).map('sku')),
      },
    });
    await expect(run()).rejects.toThrow('a step that remembers earlier rows');
  });

  it('takes given formats, reports inferred ones, and keeps the codes of notices', async () => {
    const { run, database } = await queuedProject({
      schema: [ITEMS],
      importers: { items: items('a,"1,50",02/03/2024', ...sound(3)) },
    });
    const report = await run({ fieldFormats: { day: { format: 'mdy' } } });
    expect(report.fieldFormats).toEqual({ day: { format: 'mdy' }, price: { format: ',' } });
    expect(report.notices).toMatchObject([{ code: 'FORMAT_INFERRED', facts: { field: 'price' } }]);
    expect(await database.query("select day from items where code = 'a'")).toEqual([{ day: '2024-02-03' }]);
  });

  it('reads ambiguous numbers and dates by what an earlier chunk showed', async () => {
    const { queued, expected } = await bothWays({
      schema: [ITEMS],
      importers: {
        items: items(...sound(4), 'a,"1,50",31/01/2024', 'b,1,', 'c,1.234,02/03/2024', 'd,1,', 'e,2.5,01/31/2024'),
      },
      queries: ALL,
    });
    expect(queued).toEqual(expected);
    expect(queued.rows[0].find(({ code }) => code === 'c')).toMatchObject({
      price: { text: '1234.000' },
      day: '2024-03-02',
    });
  });

  it('fails on a date that only a later chunk could settle', async () => {
    const importers = { items: items('a,1,02/03/2024', 'b,1,', 'c,1,31/01/2024') };
    const { run } = await queuedProject({ schema: [ITEMS], importers });
    await expect(run()).rejects.toMatchObject({
      code: 'AMBIGUOUS_INPUT',
      message: expect.stringMatching(/line 2, day.*dateFormat/),
      report: { inserted: 0 },
    });
  });

  it('makes each missing parent once, from the first row that needs it, after the dependencies', async () => {
    const rows = range(24).map((n) => `b${n},shelf ${n >> 3},a${n % 2},${n}`);
    const { queued, expected } = await bothWays({
      schema: [
        'create table authors (id serial primary key, name text)',
        'create table shelves (id serial primary key, name text, first text)',
        'create table books (title text primary key, shelf_id int references shelves, author_id int references authors)',
      ],
      importers: {
        books: importer('books')
          .fromSource(csv('title,shelf,author,n', ...rows))
          .map('title')
          .relate('author', { table: 'authors', match: 'name' })
          .relate('shelf', { table: 'shelves', match: 'name', createIfMissing: ({ n }) => ({ first: n }) }),
        authors: importer('authors').fromSource(csv('name', 'a0', 'a1')),
      },
      queries: ['select * from shelves order by id', 'select * from books order by title'],
    });
    expect(queued).toEqual(expected);
    expect(queued).toMatchObject({ inserted: 26, rows: [{ length: 4 }, { length: 24 }] });
  });

  it('runs chunks one after another where an update can free a unique value', async () => {
    const { queued, expected, notices } = await bothWays({
      schema: ['create table users (id int primary key, mail text unique)'],
      importers: {
        users: importer('users')
          .fromSource(csv('id,mail', '1,a', '2,b', '3,c', '4,d', '1,z', '5,b', '6,a'))
          .mode('update'),
      },
      queries: ['select * from users order by id'],
    });
    expect(queued).toEqual(expected);
    expect(notices).toContainEqual(expect.stringContaining('one after another'));
  });

  it('leaves a step that uses the target to the workers', async () => {
    const database = await freshDatabase('postgres', ITEMS, "create table prices as select 'a' as code, 5 as price");
    const { address } = await freshQueue();
    const step = lookup(database, { table: 'prices', match: 'code', take: ['price'] });
    const project = await loadProject({
      database,
      importers: { items: importer('items').fromSource(csv('code', 'a')).through(step) },
    });
    await worker(project, address);
    await project.import('items', { queue: address });
    expect(await database.query('select price from items')).toMatchObject([{ price: { text: '5.000' } }]);
  });

  it("lets a user's step that reads the table see all earlier rows, and opens it once in the import", async () => {
    const database = await freshDatabase('postgres', ITEMS);
    const { address } = await freshQueue();
    const opened: unknown[] = [];
    const counting = {
      open({ chunk }) {
        if (!chunk) opened.push('import');
        return {
          reads: [{ database, table: 'items' }],
          async transform({ rows, origins }) {
            const [{ price }] = await database.query('select count(*)::int as price from items');
            return { rows: rows.map((row) => ({ ...row, price })), origins };
          },
          rolledBack() {},
        };
      },
    };
    const source = csv('code', 'a', 'b', 'c', 'd', 'e');
    const project = await loadProject({
      database,
      importers: { items: importer('items').fromSource(source).through(counting).chunkSize(2) },
    });
    await worker(project, address);
    const { notices } = await project.import('items', { queue: address });
    expect(notices).toMatchObject([{ code: 'CHUNKS_IN_SERIES' }]);
    const stored = await database.query('select price::int from items order by code');
    expect(stored.map(({ price }) => price)).toEqual([0, 0, 2, 2, 4]);
    expect(opened).toEqual(['import']);
  });

  it('runs chunks one after another where a rule looks at the saved rows', async () => {
    const { run } = await queuedProject({
      schema: [ITEMS, "insert into items (code) values ('c0')"],
      importers: {
        items: importer('items')
          .fromSource(csv('code,after', ...range(5).map((n) => `c${n},c${Math.max(0, n - 2)}`)))
          .validate({ after: 'exists:items,code' })
          .map('code')
          .chunkSize(2),
      },
    });
    const { inserted, notices } = await run();
    expect(inserted).toBe(5);
    expect(notices).toContainEqual(expect.objectContaining({ code: 'CHUNKS_IN_SERIES' }));
  });

  it('stops at the first bad row by default, and counts what is committed', async () => {
    const importers = { items: items(...sound(7), 'bad,x,', ...sound(20).slice(7)) };
    const { run, database, keys } = await queuedProject({ schema: [ITEMS], importers });
    const error = await run().catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'INVALID_VALUE', line: 9, report: { status: 'failed', rejected: 1 } });
    const codes = (await database.query('select code from items')).map(({ code }) => code);
    expect(codes).toHaveLength(error.report.inserted);
    expect(codes).toContain('c6');
    expect(codes).not.toContain('c7');
    expect(await ownTables(database)).toEqual([]);
    expect(await keys('run:*:chunks')).toEqual([]);
  });

  it.each([2, '10%'])(
    'holds the rejects of all workers against maxErrors %s, and then deletes nothing',
    async (limit) => {
      const lines = range(12).map((n) => `c${n},${n % 4 === 0 ? 'x' : n},`);
      const { run, database } = await queuedProject({
        schema: [ITEMS, "insert into items (code) values ('gone')"],
        importers: { items: items(...lines).mode('sync') },
      });
      const rejects = join(scratch(), 'rejects.csv');
      await expect(run({ maxErrors: limit, rejects })).rejects.toMatchObject({ code: 'TOO_MANY_ERRORS' });
      expect(readFileSync(rejects, 'utf8').match(/^c\d+,x,,\d+/gm)).toEqual(['c4,x,,5', 'c8,x,,9', 'c12,x,,13']);
      expect(await database.query("select 1 from items where code = 'gone'")).toHaveLength(1);
    },
  );

  it('keeps the whole chunks before a failure of the source', async () => {
    const { run } = await queuedProject({ schema: [ITEMS], importers: { items: items(...sound(5), 'a,"open') } });
    await expect(run()).rejects.toMatchObject({ code: 'MALFORMED_INPUT', report: { inserted: 4 } });
  });

  it('is in the history, from where its rejects are retried with the formats of their source', async () => {
    const { run, project, database } = await queuedProject({
      schema: [ITEMS, "alter table items add constraint closed check (code <> 'late')"],
      importers: { items: items('a,"1,50",', ...sound(5), 'late,1.234,') },
      config: { history: `sqlite:${join(scratch(), 'history.db')}` },
    });
    const { runId } = await run({ maxErrors: 1 });
    const history = openHistory(project);
    onTestFinished(() => history.close());
    expect(await history.run(runId)).toMatchObject({ status: 'completed', inserted: 6, rejected: 1 });
    await database.query('alter table items drop constraint closed');
    expect(await retry(project, runId)).toMatchObject({ inserted: 1 });
    expect(await database.query("select price::int from items where code = 'late'")).toEqual([{ price: 1234 }]);
  });

  it.runIf(process.env.ROWPIPE_TEST_MONGO_REPLICA_URL)('syncs a collection of a replica set', async () => {
    const importers = {
      items: items(...sound(8), 'c1,99,')
        .keyedBy('code')
        .mode('sync'),
    };
    const { run, database } = await queuedProject({ engine: 'mongodb-replica', schema: [], importers });
    expect(await run()).toMatchObject({ inserted: 8, updated: 1 });
    expect(await run({ source: csv('code,price', 'c1,99', 'c2,5', 'c3,3') })).toMatchObject({ updated: 1, deleted: 5 });
    expect(await from(mongoReader(database, 'items')).count()).toBe(3);
  });
});

describe.runIf(HAS_SERVERS)('a queue refuses', { timeout: 90_000 }, () => {
  const plain = () => items(...sound(3));
  it.each([
    ['one transaction', plain, { transaction: 'run' }, /each worker has its own/],
    ['an importer that asks for one', () => plain().transactionMode('run'), {}, /each worker has its own/],
    ['overwrite', plain, { mode: 'overwrite' }, /deletes first/],
    ['a dry run', plain, { dryRun: true }, /untrue/],
    ['resume', plain, { resume: true }, /cannot be resumed/],
    ['an address that is not Redis', plain, { queue: { url: 'localhost' } }, /redis:\/\//],
    ['a missing table', () => importer('nothing').fromSource(csv('a', '1')), {}, /no table nothing/],
    ['the rule unique', () => plain().validate({ code: 'unique:items' }), {}, /only its own chunk/],
    [
      'dedupe in chunks that can be undone',
      () => plain().through(dedupe({ key: 'code' })),
      { transaction: 'chunk' },
      /undone/,
    ],
    [
      'a relation to the same table',
      () => importer('staff').fromSource(csv('name,boss', 'a,')).relate('boss', { table: 'staff', match: 'name' }),
      {},
      /whole source/,
    ],
  ])('%s, with the reason', async (_, make, options, reason) => {
    const schema = [ITEMS, 'create table staff (id serial primary key, name text, boss_id int references staff)'];
    const { run, database } = await queuedProject({ schema, importers: { one: make() }, workers: 0 });
    await expect(run(options)).rejects.toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringMatching(reason),
    });
    expect(await ownTables(database)).toEqual([]);
  });

  it.runIf(process.env.ROWPIPE_TEST_MONGO_URL)('a MongoDB without transactions', async () => {
    const { run } = await queuedProject({ engine: 'mongodb', schema: [], importers: { one: plain() }, workers: 0 });
    await expect(run()).rejects.toThrow(/saved twice. Use a replica set/);
  });
});
