import { readFileSync, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { type CopyOptions, copy, from, mongoReader, sourceMap } from 'rowpipe';
import { describe, expect, it } from 'vitest';
import { workspace } from '../cli/workspace.ts';
import { allowCreate, ENGINES, SQL_ENGINES } from '../support/databases.ts';
import { cutOff, target, upTo } from './support.ts';

const csvOf = (values: unknown[]) => `n\n${values.join('\n')}\n`;
const ITEMS = 'create table items (n int)';

async function job(engine: string, content: string, ...statements: string[]) {
  const files = workspace({ 'items.csv': content });
  const end = await target(engine, ...statements);
  const run = (options: CopyOptions = {}) =>
    copy(files.path('items.csv'), end.url, { resume: true, chunkSize: 3, ...options });
  const change = (text: string) => writeFileSync(files.path('items.csv'), text);
  return { ...files, ...end, run, change, numbers: () => end.column('select n from items order by n') };
}

describe.each(SQL_ENGINES)('%s', (engine) => {
  it('goes on after the last commit, and does nothing when it is repeated after the end', async () => {
    const { run, numbers, path, read } = await job(engine, csvOf([1, 'é', 3, 4, 5, 6, 'x', 8]), ITEMS);
    const rejects = path('rejects.csv');
    await cutOff(3, (more) => run({ ...more, rejects }));
    expect(await numbers()).toEqual([1, 3]);
    for (const notice of [/resumed after 3 rows/, /has finished this job/]) {
      const report = await run({ rejects });
      expect(report).toMatchObject({ read: 8, inserted: 6, rejected: 2 });
      expect(report.notices[0].message).toMatch(notice);
      expect(await numbers()).toEqual([1, 3, 4, 5, 6, 8]);
      expect(read('rejects.csv')).toMatch(/^n,_line,_error\s+é,3,.*\s+x,8,.*\s+$/);
    }
  });

  it('stops a live run at its next commit when another takes the job over', async () => {
    const { run, numbers, path, read } = await job(engine, csvOf([...upTo(8), 'x']), ITEMS);
    const rejects = path('rejects.csv');
    let second: Promise<unknown> | undefined;
    const first = run({ rejects, onProgress: () => (second ??= run({ rejects })) });
    await expect(first).rejects.toMatchObject({
      message: expect.stringContaining('taken over'),
      report: { inserted: 3 },
    });
    expect(await numbers()).toEqual(upTo(8));
    expect(read('rejects.csv')).toContain('x,10');
  });

  it('saves each row once when several runs start together', async () => {
    const { run, numbers } = await job(engine, csvOf(upTo(20)), ITEMS);
    const outcomes = await Promise.allSettled([run(), run(), run()]);
    expect(outcomes.map(({ status }) => status)).toContain('fulfilled');
    expect(await numbers()).toEqual(upTo(20));
  });

  it('syncs with the keys of all its runs', async () => {
    const { run, numbers } = await job(engine, csvOf(upTo(7)), ITEMS, 'insert into items values (2), (50)');
    const options = { key: 'n', mode: 'sync' };
    await cutOff(6, (more) => run({ ...more, options }));
    expect(await run({ options })).toMatchObject({ inserted: 6, unchanged: 1, deleted: 1 });
    expect(await numbers()).toEqual(upTo(7));
  });

  it('overwrites in one transaction, and only once', async () => {
    const { run, numbers, db } = await job(engine, csvOf(upTo(7)), ITEMS, 'insert into items values (50)');
    const options = { mode: 'overwrite' };
    await cutOff(6, (more) => run({ ...more, options, batchSize: 3 }));
    expect(await numbers()).toEqual([50]);
    await run({ options });
    await db.query('insert into items values (8)');
    await run({ options });
    expect(await numbers()).toEqual(upTo(8));
  });

  it('reads numbers and dates as the committed rows showed them, and does not tell the hook of those again', async () => {
    const content = 'n;price;day\n1;12,50;25/12/2021\n2;1;1/1/2021\n3;2;2/2/2021\n4;1.234;04/05/2021\n';
    const { run, db } = await job(engine, content, 'create table items (n int, price decimal(10,3), day date)');
    const heard: unknown[] = [];
    const options = {
      afterSave: (rows: { stored: { n: number } }[]) => heard.push(...rows.map(({ stored }) => stored.n)),
    };
    await cutOff(3, (more) => run({ ...more, options }));
    await run({ options });
    const rows = await db.query('select price, day from items order by n');
    expect(rows).toHaveLength(4);
    expect([Number(rows[3].price), rows[3].day]).toEqual([1234, '2021-05-04']);
    expect(heard).toEqual(upTo(4));
  });

  if (engine === 'postgres')
    it('fires a trigger once for each row', async () => {
      const { run, column } = await job(
        engine,
        'n;price\n1;12,50\n2;1\n3;2\n4;1.234\n',
        'create table items (n int, price decimal(10,3))',
        'create sequence fired',
        "create function fire() returns trigger language plpgsql as $$ begin perform nextval('fired'); return new; end $$",
        'create trigger fire before insert on items for each row execute function fire()',
      );
      await cutOff(3, run);
      await run();
      expect(await column('select last_value::int from fired')).toEqual([4]);
    });

  it('creates a missing table only at the end', async () => {
    const { run, numbers, db } = await job(engine, csvOf(upTo(7)));
    await allowCreate(db);
    await cutOff(6, run);
    expect((await run()).notices[0].message).toContain('begins again at the first row');
    await run();
    expect(await numbers()).toEqual(upTo(7));
  });
});

it('leaves no table of its own without the flag, or in a dry run', async () => {
  const { run, tables } = await job('sqlite', csvOf(upTo(4)), ITEMS);
  await run({ resume: false, transaction: 'row' });
  await run({ dryRun: true });
  expect(await tables()).toEqual(['items']);
});

it('shows in a dry run what is left, and keeps the checkpoint as it is', async () => {
  const { run, numbers } = await job('sqlite', csvOf(upTo(4)), ITEMS);
  await cutOff(3, run);
  expect((await run({ dryRun: true })).changes).toEqual([expect.objectContaining({ line: 5 })]);
  await run();
  expect(await numbers()).toEqual(upTo(4));
});

it('refuses a changed source or option, and begins again with restart', async () => {
  const { run, numbers, change } = await job('sqlite', csvOf(upTo(4)), ITEMS);
  await cutOff(3, run);
  await expect(run({ chunkSize: 2 })).rejects.toThrow(/the option chunkSize changed.*Set restart/);
  await expect(run({ options: { key: 'n' } })).rejects.toThrow('the option key changed');
  change(csvOf([1, 2, 3, 5]));
  await expect(run()).rejects.toMatchObject({
    code: 'UNSAFE_OPERATION',
    message: expect.stringContaining('source has changed'),
  });
  await run({ restart: true, options: { key: 'n' } });
  expect(await numbers()).toEqual([1, 2, 3, 5]);
});

it('takes a file that was written anew for the same, and other content after the end for a new job', async () => {
  const { run, numbers, change } = await job('sqlite', csvOf(upTo(4)), ITEMS);
  await cutOff(3, run);
  change(csvOf(upTo(4)));
  await run();
  change(csvOf([5]));
  expect(await run()).toMatchObject({ read: 1 });
  expect(await numbers()).toEqual(upTo(5));
});

it('goes on past the bad row that stopped it once rejects are allowed', async () => {
  const { run, numbers } = await job('sqlite', csvOf([1, 2, 3, 4, 'x', 6]), ITEMS);
  await expect(run()).rejects.toMatchObject({ line: 6, report: { inserted: 3 } });
  expect(await run({ maxErrors: 1 })).toMatchObject({ inserted: 5, rejected: 1 });
  expect(await numbers()).toEqual([1, 2, 3, 4, 6]);
});

it('keeps the rejects of undone chunks, and ones that are larger than a page', async () => {
  const long = 'ü'.repeat(100_000);
  const { run, path, read } = await job('sqlite', csvOf([1, long, 3, 4, 5, 6, 7]), ITEMS);
  const options = { transaction: 'chunk', rejects: path('rejects.ndjson') } as const;
  await cutOff(6, (more) => run({ ...more, ...options }));
  expect(await run(options)).toMatchObject({ inserted: 4, rejected: 3 });
  expect(
    read('rejects.ndjson')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).n),
  ).toEqual(['1', long, '3']);
});

it('tells a stream by its rows', async () => {
  const { url, numbers } = await job('sqlite', '', ITEMS);
  const run = (values: number[], more = {}) =>
    copy(Readable.from([csvOf(values)]), url, { from: 'csv', table: 'items', resume: true, chunkSize: 3, ...more });
  await cutOff(6, (more) => run(upTo(8), more));
  for (const other of [[1, 2, 3, 4, 6, 5, 7, 8], upTo(5), upTo(3)])
    await expect(run(other)).rejects.toThrow('other rows');
  await run(upTo(8));
  await run(upTo(8));
  for (const other of [upTo(9), upTo(7)]) await expect(run(other)).rejects.toThrow('has been done before');
  expect(await numbers()).toEqual(upTo(8));
});

it('tells a database by its rows', async () => {
  const source = await target('sqlite', ITEMS, 'insert into items values (1), (2), (3), (4)');
  const { url, numbers } = await job('sqlite', '', ITEMS);
  const run = (more = {}) => copy(source.url, url, { table: 'items', resume: true, chunkSize: 3, ...more });
  await cutOff(3, run);
  await source.db.query('update items set n = 0 where n = 2');
  await expect(run()).rejects.toThrow('other rows');
  await source.db.query('update items set n = 2 where n = 0');
  await run();
  expect(await numbers()).toEqual(upTo(4));
});

it('refuses a file target and one transaction, with the reason', async () => {
  const { run, path, list } = await job('sqlite', csvOf([1]), ITEMS);
  await expect(copy(path('items.csv'), path('out.json'), { resume: true })).rejects.toThrow('the target is a file');
  await expect(run({ transaction: 'run' })).rejects.toThrow('commits nothing before its end');
  expect(list()).toEqual(['items.csv']);
});

it('resumes a checkpoint of version 1, and refuses a newer one', async () => {
  const sample = readFileSync(new URL('fixtures/version-1.sql', import.meta.url), 'utf8');
  const { url, db, numbers, path, read } = await job('sqlite', '', sample);
  const options = { from: 'csv', table: 'items', resume: true, chunkSize: 3, rejects: path('rejects.csv') };
  const run = () => copy(Buffer.from(csvOf([1, 'x', 3, 4])), url, options);
  expect(await run()).toMatchObject({ inserted: 3, rejected: 1 });
  expect(await numbers()).toEqual([1, 3, 4]);
  expect(read('rejects.csv')).toContain('x,3,');
  await db.query(`update rowpipe_checkpoints set state = replace(state, '"version":2', '"version":3')`);
  await expect(run()).rejects.toThrow(/format version 3.*Upgrade rowpipe/);
});

it.each(['version-1-formats', 'version-2'])(
  'resumes %s with its formats, and inserts no old row again',
  async (name) => {
    const sample = readFileSync(new URL(`fixtures/${name}.sql`, import.meta.url), 'utf8');
    // What a trigger does may outlast a rollback, so this one fails the run if it fires for the committed row.
    const trigger =
      "create trigger once before insert on items when new.day = '2021-12-25' begin select raise(rollback, 'again'); end";
    const { url, db } = await job('sqlite', '', sample, trigger);
    const source = Buffer.from('price;day\n12,50;25/12/2021\n1.234;04/05/2021\n');
    const report = await copy(source, url, { from: 'csv', table: 'items', resume: true, chunkSize: 1 });
    expect(report).toMatchObject({ inserted: 2, fieldFormats: { price: { format: ',' }, day: { format: 'dmy' } } });
    expect(report.notices[0]).toMatchObject({ code: 'RESUMED', facts: { rows: 1 } });
    const [, { price, day }] = await db.query('select * from items');
    expect([Number(price), day]).toEqual([1234, '2021-05-04']);
  },
);

describe.runIf(ENGINES.includes('mongodb'))('mongodb', () => {
  const stored = (db: Parameters<typeof mongoReader>[0]) =>
    from(mongoReader(db, 'items'))
      .map(({ n }) => Number(n))
      .toArray();

  const kinds = process.env.ROWPIPE_TEST_MONGO_REPLICA_URL ? ['mongodb', 'mongodb-replica'] : ['mongodb'];
  it.each(kinds)('stops a live run on %s when another takes the job over', async (kind) => {
    const { run, db } = await job(kind, csvOf(upTo(8)));
    const options = { key: 'n' };
    let second: Promise<unknown> | undefined;
    await expect(run({ options, onProgress: () => (second ??= run({ options })) })).rejects.toThrow('taken over');
    expect(await stored(db)).toHaveLength(8);
  });

  it.runIf(process.env.ROWPIPE_TEST_MONGO_REPLICA_URL)('needs no key on a replica set', async () => {
    const { run, db } = await job('mongodb-replica', csvOf([1, 2, '3,4', 4, 5]));
    const afterSave = (rows: { row: { n: string } }[]) => {
      if (cut && rows[0].row.n === '4') throw new Error('cut off');
    };
    let cut = true;
    await expect(run({ maxErrors: 1, options: { afterSave } })).rejects.toThrow('cut off');
    cut = false;
    expect(await run({ maxErrors: 1, options: { afterSave } })).toMatchObject({ inserted: 4, rejected: 1 });
    expect(await stored(db)).toEqual([1, 2, 4, 5]);
  });

  it('needs a key on a standalone server, except to overwrite', async () => {
    const { run, db } = await job('mongodb', csvOf(upTo(5)));
    await expect(run()).rejects.toThrow('could be written twice');
    await cutOff(3, (more) => run({ ...more, options: { key: 'n' } }));
    expect(await run({ options: { key: 'n' } })).toMatchObject({ inserted: 5 });
    await run({ restart: true, options: { mode: 'overwrite' } });
    expect((await run({ options: { mode: 'overwrite' } })).notices[0].message).toContain('has finished');
    expect(await stored(db)).toEqual(upTo(5));
  });
});

it('goes on with the same source map, and refuses another', async () => {
  const { run, numbers } = await job('sqlite', 'a,b\n1,5\n2,6\n3,7\n4,8\n', ITEMS);
  const map = (column: string) => sourceMap({ data_map: { n: column } });
  await cutOff(3, (more) => run({ ...more, map: map('a') }));
  await expect(run({ map: map('b') })).rejects.toThrow('the option map changed');
  expect(await run({ map: map('a') })).toMatchObject({ read: 4, inserted: 4 });
  expect(await numbers()).toEqual(upTo(4));
});
