import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { rowpipe, startRowpipe } from '../support/cli.ts';
import { freshUrl } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { ask, column, urlWith } from './support.ts';

const source = (rows: number) =>
  urlWith(
    'sqlite',
    'create table kinds (id integer primary key, name text not null)',
    'create table items (id integer primary key, kind_id int references kinds (id))',
    'create view first_kind as select * from kinds limit 1',
    "insert into kinds values (1, 'a')",
    `with recursive n (i) as (select 1 union all select i + 1 from n where i < ${rows}) insert into items select i, 1 from n`,
  );

test('copy shows its plan, reports by table and verifies, and diff exits with 3 on a difference', async () => {
  const [a, b] = [await source(3), join(scratch(), 'b.db')];
  const plan = await rowpipe(['copy', a, b, '--all-tables', '--dry-run']);
  expect(plan.stdout).toMatch(/^-- 1\. create kinds\n-- 2\. create items\n\ncreate table kinds/i);
  expect(plan.stderr).toContain('not carried over: view "first_kind"');

  const copied = await rowpipe(['copy', a, b, '--tables', 'k*,items', '--verify']);
  expect(copied).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/items +create +3 +3 .*\n4 rows read.*\nEqual/),
  });
  await ask(`sqlite:${b}`, "update kinds set name = 'b'");
  const different = await rowpipe(['diff', a, b]);
  expect(different).toMatchObject({ code: 3, stdout: expect.stringContaining('kinds: changed id=1: name "a" → "b"') });
  const equal = await rowpipe(['diff', a, b, '--table', 'items', '--json']);
  expect([equal.code, JSON.parse(equal.stdout)]).toMatchObject([0, { equal: true, same: 3 }]);
});

test('after kill -9, --resume ends with every row and key', async () => {
  const [a, b] = [await source(5000), await freshUrl('postgres')];
  const command = ['copy', a, b, '--all-tables', '--resume', '--chunk-size', '25', '--verify'];
  const { child, ended } = startRowpipe(command);
  const stored = async () => Number((await column(b, 'select count(*) from items'))[0]);
  await vi.waitFor(async () => expect(await stored()).toBeGreaterThan(0), { timeout: 20_000, interval: 20 });
  child.kill('SIGKILL');
  expect((await ended).signal).toBe('SIGKILL');

  expect(await rowpipe(command)).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/items: resumed after.*Equal/s),
  });
  expect(await column(b, 'insert into items (kind_id) values (1) returning id')).toEqual([5001]);
  await expect(ask(b, 'insert into items (kind_id) values (2)')).rejects.toThrow(/foreign key/);
});
