import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { workspace } from '../cli/workspace.ts';
import { rowpipe } from '../support/cli.ts';
import { openDatabase, SQL_ENGINES } from '../support/databases.ts';
import { resumableUrl } from './support.ts';

const CONFIG = `
import { defineProject, importer } from 'rowpipe';
export default defineProject({
  database: process.env.DATABASE_URL,
  history: false,
  importers: {
    items: importer('items').fromSource('items.csv').map('N', 'n').map('Amount', 'amount')
      .relate('Shelf', { table: 'shelves', match: 'name', as: 'shelf_id', createIfMissing: true }),
  },
});`;

const ID = { sqlite: 'integer primary key', postgres: 'serial primary key', mysql: 'int auto_increment primary key' };
const NUMBERS = Array.from({ length: 500 }, (_, at) => at + 1);
const isBad = (n: number) => n % 7 === 0;
const shelfOf = (n: number) => `shelf ${Math.floor(n / 15)}`;
const GOOD = NUMBERS.filter((n) => !isBad(n));

/** Before and after the rejects file is renamed, around the last commit, and in the clean-up. */
const ENDINGS = ['rename', 'renamed', 'renamed any any', 'renamed commit any', 'renamed commit'];

function killPoints(seed: number) {
  const point = fc.tuple(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 0, max: 20 }));
  const drawn = fc.sample(point, { seed, numRuns: 17, unbiased: true });
  const during = drawn.map(([commits, more]) =>
    [...Array(commits).fill('commit'), ...Array(more).fill('any')].join(' '),
  );
  return [...during.slice(0, 20 - ENDINGS.length), ...ENDINGS];
}

describe.each(SQL_ENGINES)('%s', (engine) => {
  it('loses and doubles nothing when an import without a key is killed at 20 points', {
    timeout: 300_000,
  }, async () => {
    const url = await resumableUrl(engine);
    const db = await openDatabase(url);
    await db.query(`create table shelves (id ${ID[engine as keyof typeof ID]}, name varchar(20))`);
    await db.query('create table items (n int, amount int, shelf_id int)');
    const lines = NUMBERS.map((n) => `${n},${isBad(n) ? 'many' : n},${shelfOf(n)}\n`);
    const { cwd, read } = workspace({ 'rowpipe.config.mjs': CONFIG, 'items.csv': `N,Amount,Shelf\n${lines.join('')}` });
    const run = (env = {}) =>
      rowpipe('import --resume --chunk-size 5 --rejects rejects.csv --json'.split(' '), {
        cwd,
        env: { DATABASE_URL: url, ...env },
      });
    const stored = () => db.query('select n, name from items left join shelves on id = shelf_id order by n');
    const expected = GOOD.map((n) => ({ n, name: shelfOf(n) }));

    const counts = new Set<number>();
    for (const point of killPoints(SQL_ENGINES.indexOf(engine) + 1)) {
      const killed = await run({
        KILL_AFTER: point,
        NODE_OPTIONS: `--import=${new URL('kill-after.mjs', import.meta.url)}`,
      });
      expect(killed, point).toMatchObject({ signal: 'SIGKILL', stderr: '' });
      const rows = await stored();
      expect(rows, point).toEqual(expected.slice(0, rows.length));
      counts.add(rows.length);
    }
    expect(counts.size).toBeGreaterThan(4);

    const { code, stdout } = await run();
    expect(code).toBe(3);
    expect(JSON.parse(stdout)).toMatchObject({ read: 500, inserted: GOOD.length, rejected: 500 - GOOD.length });
    expect(await stored()).toEqual(expected);
    expect(await db.query('select name from shelves')).toHaveLength(new Set(GOOD.map(shelfOf)).size);
    const rejects = read('rejects.csv').trim().split(/\r?\n/).slice(1);
    expect(rejects.map((line) => line.split(',', 4).join())).toEqual(
      NUMBERS.filter(isBad).map((n) => `${n},many,${shelfOf(n)},${n + 1}`),
    );
  });
});
