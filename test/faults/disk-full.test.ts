import { spawnSync } from 'node:child_process';
import { from } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { workspace } from '../cli/workspace.ts';
import { BIN } from '../support/cli.ts';
import { SQL_ENGINES } from '../support/databases.ts';
import { failureOf } from '../tables/fresh-table.ts';
import { csvOf, freshTarget, rowsUpTo } from './target.ts';

/** Each runs the database itself out of room some way into a load, by a limit that touches nothing else. */
const LIMITS = {
  sqlite: ['pragma max_page_count = 14'],
  postgres: [
    `create function fill() returns trigger language plpgsql set temp_file_limit = 0 set work_mem = 64
       as $$ begin perform count(*) from generate_series(1, 100000); return new; end $$`,
    'create trigger fill before insert on items for each row when (new.id > 2200) execute function fill()',
  ],
  mysql: [
    'create table filler (text char(255)) engine = memory max_rows = 1',
    `create trigger fill before insert on items for each row insert into filler select '' from dual where new.id > 2200`,
  ],
};

describe.each(SQL_ENGINES)('%s without room', (engine) => {
  test.each([
    [{}, {}],
    [{ mode: 'sync' }, {}],
    [{}, { transaction: 'row', chunkSize: 1000 }],
  ])('fails a run with %j and %j, blames no row, and holds what the report says', async (options, run) => {
    const target = await freshTarget(engine);
    for (const statement of LIMITS[engine]) await target.db.query(statement);
    const error = await failureOf(from(rowsUpTo(5000)).to(target.saver(options), { maxErrors: 5000, ...run }));
    expect(error.message).toMatch(/is full|temp_file_limit/);
    expect(error.report).toMatchObject({
      status: 'failed',
      inserted: run.transaction ? 2000 : 0,
      rejected: 0,
      deleted: 0,
    });
    await target.expectOnly(error.report.inserted, engine === 'mysql' ? ['filler'] : []);
  });
});

describe.runIf(process.platform !== 'win32')('under a limit on the size of files', () => {
  const rows = rowsUpTo(20_000);
  const FILES = {
    'in.csv': csvOf(rows),
    'in.json': JSON.stringify(rows),
    'bad.csv': csvOf(rows).replaceAll('.', ',x'),
  };

  test.each([
    ['the target', 'in.csv old.csv'],
    ['a workbook', 'in.csv old.csv --to xlsx'],
    ['the rows that wait for their columns', 'in.json old.csv'],
    ['the rows that wait for a new table', 'in.csv shop.db --table fresh'],
    ['an SQLite file', 'in.csv shop.db --table items --mode overwrite'],
    ['the rejects', 'bad.csv shop.db --table items --mode overwrite --rejects old.csv'],
  ])('no room for %s fails the run and changes nothing', (_what, line) => {
    const here = workspace({ ...FILES, 'old.csv': 'old\n' });
    here.sql('shop.db', 'create table items (id integer, name text)', "insert into items values (0, 'kept')");
    const before = here.list();
    const command = [
      '-c',
      'ulimit -f 64; exec "$@"',
      'sh',
      process.execPath,
      BIN,
      'copy',
      ...line.split(' '),
      '--json',
    ];
    const env = { ...process.env, TMPDIR: here.cwd, NODE_DISABLE_COMPILE_CACHE: '1' };
    const { status, stdout } = spawnSync('sh', command, { cwd: here.cwd, env, encoding: 'utf8', timeout: 50_000 });

    expect(JSON.parse(stdout)).toMatchObject({ status: 'failed', inserted: 0, error: { code: 'WRITE_FAILED' } });
    expect([status, here.list(), here.read('old.csv')]).toEqual([1, before, 'old\n']);
    expect(here.sql('shop.db', 'select name from sqlite_master union all select name from items')).toEqual([
      { name: 'items' },
      { name: 'kept' },
    ]);
  });
});
