import { expect, test } from 'vitest';
import { workspace } from './workspace.ts';

const mapFile = (map) => ({ 'map.json': JSON.stringify(map) });

test('--map takes a file into the table of its model, beside the other flags', async () => {
  const { run, sql, read } = workspace({
    'feed.csv': 'Code;Qty\nA;1.200\nB;some\nA;3\n',
    ...mapFile({ model: 'App\\StockItem', data_map: { sku: 'Code', stock: 'Qty.~int()' } }),
  });
  const { code } = await run('copy feed.csv shop.db --map map.json --locale de-DE --key sku --rejects bad.csv');
  expect(code).toBe(3);
  expect(sql('shop.db', 'select * from stock_items')).toEqual([{ sku: 'A', stock: 1200 }]);
  expect(read('bad.csv')).toContain('Qty: ""some"" is not a number');
});

test("--map reads a database by its query, with the project's functions", async () => {
  const { run, sql } = workspace({
    'rowpipe.config.mjs': "export default { functions: { 'Files.url': async (scan, host) => host + scan.id } };",
    ...mapFile({
      query: { table: 'book', relationships: { Scan: { table: 'scan', parent_column: 'id', child_column: 'book' } } },
      data_map: { id: 'id', pages: [{ url: 'Scan.%.~external(App\\Files,url,https://example.com/)' }] },
    }),
  });
  sql('old.db', 'create table x_book as select 1 as id', 'create table x_scan as select 7 as id, 1 as book');
  const { stdout, stderr } = await run(
    'copy old.db - --to ndjson --map map.json --prefix x_ --loop-symbol % --time-zone UTC',
  );
  expect(stdout, stderr).toBe('{"id":1,"pages":[{"url":"https://example.com/7"}]}\n');
});

test('a mistake in the map is wrong usage, and nothing is written', async () => {
  const { run, list } = workspace({
    'feed.xml': '<a><b id="1"/></a>',
    ...mapFile({ data_map: { subItems: [{ maxErrors: '~external(A,b)' }] } }),
  });
  const { code, stderr } = await run('copy feed.xml shop.db --map map.json');
  expect(stderr).toContain('map.json, data_map.subItems[0].maxErrors: ~external calls "A.b", which is not registered');
  expect(code).toBe(2);
  expect(list()).toEqual(['feed.xml', 'map.json']);
});

test('each mistake in the map is printed on a line of its own', async () => {
  const { run } = workspace({ 'a.csv': 'a\n1\n', ...mapFile({ data_map: { x: 'a.~itn()', y: 'a.~flaot()' } }) });
  const { stderr } = await run('copy a.csv b.csv --map map.json');
  expect(stderr.trimEnd().split('\n')).toEqual([
    expect.stringMatching(/^error: map.json, data_map.x: there is no function ~itn/),
    expect.stringMatching(/^data_map.y: there is no function ~flaot/),
  ]);
});

test('a flag for maps is refused without one', async () => {
  const { code, stderr } = await workspace().run('copy a.csv b.csv --prefix x');
  expect([code, stderr]).toEqual([2, expect.stringContaining('--prefix needs --map')]);
});
