import { once } from 'node:events';
import { renameSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import type { Format } from '@rowpipe/jobs/formats';
import { type CopyOptions, copy } from '@rowpipe/runner/run';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PEOPLE, workspace } from '../cli/workspace.ts';
import { ENGINES, freshUrl } from '../support/databases.ts';

function setUp(files: Record<string, string> = {}) {
  const here = workspace({ 'people.csv': PEOPLE, ...files });
  const place = (name: string) => (name.includes('://') ? name : here.path(name));
  return { ...here, copy: (from: string, to: string, options?: CopyOptions) => copy(place(from), place(to), options) };
}

describe('a source without a telling name', () => {
  test.each(['csv', 'tsv', 'json', 'ndjson', 'xml', 'xlsx', 'db'])('is known by its content: %s', async (extension) => {
    const here = setUp();
    await here.copy('people.csv', `middle.${extension}`);
    renameSync(here.path(`middle.${extension}`), here.path('middle'));
    await here.copy('middle', 'people.tsv');
    expect(here.read('people.tsv')).toBe(PEOPLE.replaceAll(',', '\t'));
  });

  test('loses no byte to the look at its start, when it comes a byte at a time', async () => {
    const here = setUp();
    const bytes = [...Buffer.from('{"id":1,"name":"Zoë"}\n{"id":2,"name":"Li"}\n')].map((byte) => Buffer.of(byte));
    await copy(Readable.from(bytes), here.path('out.csv'));
    expect(here.read('out.csv')).toBe(PEOPLE);
  });

  test('is downloaded once', async () => {
    let requests = 0;
    const server = createServer((_, response) => response.end(++requests === 1 ? PEOPLE : '')).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/export?as=x.json`;
    expect(await setUp().copy(url, 'out.json')).toMatchObject({ inserted: 2 });
    expect(requests).toBe(1);
  });

  test('can be cancelled while it is awaited', async () => {
    const stop = new AbortController();
    const silent = new Readable({ read: () => setImmediate(() => stop.abort()) });
    await expect(copy(silent, setUp().path('out.json'), { signal: stop.signal })).rejects.toMatchObject({
      code: 'CANCELLED',
    });
    expect(silent.destroyed).toBe(true);
  });

  test('is let go when the copy is refused', async () => {
    const stream = new Readable({ read() {} });
    stream.push(PEOPLE);
    await expect(copy(stream, setUp().path('out.json'), { options: { sheet: 1 } })).rejects.toThrow('does not apply');
    expect(stream.destroyed).toBe(true);
  });
});

describe('options', () => {
  test('go to the target when the source does not take them', async () => {
    const here = setUp({ 'in.json': '[{"a":null,"b":1,"c":2}]' });
    await here.copy('in.json', 'out.csv', { options: { delimiter: ';', nullTokens: ['NA'], columns: ['b', 'a'] } });
    expect(here.read('out.csv')).toBe('b;a\n1;NA\n');
  });

  test('turn the escaping of formulas off at both ends', async () => {
    const here = setUp({ 'in.csv': "f\n=1+1\n'=2+2\n" });
    await here.copy('in.csv', 'out.csv', { options: { escapeFormulas: false } });
    expect(here.read('out.csv')).toBe(here.read('in.csv'));
  });

  test.each<[string, CopyOptions, string]>([
    ['out.json', { table: 'people' }, 'options.table does not apply'],
    ['out.db', { query: 'select 1' }, 'options.query does not apply'],
    ['out.db', { targetOptions: { bom: true } }, 'targetOptions.bom does not apply to writing sqlite'],
    ['out.db', { options: { softDelete: 'gone' } }, 'needs the mode sync'],
    ['out.db.gz', {}, 'plain local file'],
    ['out.json', { from: 'html' }, 'html cannot be read'],
    ['out.json', { to: 'jsn' }, 'Did you mean "json"?'],
    ['out.txt', { to: 'fixed-width' }, 'needs a layout'],
    ['out.json', { rejects: 'rejects.db' }, 'not a database'],
  ])('are refused before any work: %s with %j', async (target, options, message) => {
    const here = setUp();
    const refusal = { code: 'INVALID_OPTION', message: expect.stringContaining(message) };
    await expect(here.copy('people.csv', target, options)).rejects.toMatchObject(refusal);
    expect(here.list()).toEqual(['people.csv']);
  });

  test.each(['people.csv', 'out.csv'])('do not let the rejects take the place of %s', async (name) => {
    const here = setUp();
    const rejects = `${here.cwd}/./${name}`;
    await expect(here.copy('people.csv', 'out.csv', { rejects })).rejects.toThrow('a file of their own');
    expect(here.read('people.csv')).toBe(PEOPLE);
  });
});

test("a format of the user's is found by its extension, and gets only the options that it takes", async () => {
  const format: Format = {
    name: 'options',
    extensions: ['.opt.json'],
    readerOptions: ['path'],
    reader: (_location, options) => ({
      async *read() {
        yield { rows: [options] };
      },
    }),
  };
  const here = setUp();
  await here.copy('in.opt.json', 'out.csv', { formats: [format], options: { path: 'p', quoteAll: true } });
  expect(here.read('out.csv')).toBe('"path"\n"p"\n');
});

describe('an SQLite file', () => {
  test('is not made by a failed copy, a dry run, or a look for a missing source', async () => {
    const here = setUp({ 'bad.csv': 'a,b\n1,2\n3,4,5\n6,7\n' });
    await expect(here.copy('bad.csv', 'new.db')).rejects.toMatchObject({ code: 'MALFORMED_INPUT' });
    await expect(here.copy('missing.csv', 'new.db')).rejects.toMatchObject({ code: 'NOT_FOUND' });
    await expect(here.copy('missing.db', 'people.json')).rejects.toMatchObject({ code: 'NOT_FOUND' });
    expect(await here.copy('people.csv', 'new.db', { dryRun: true })).toMatchObject({ inserted: 2 });
    expect(here.list()).toEqual(['bad.csv', 'people.csv']);
  });

  test('stays after a failure, if it was there before', async () => {
    const here = setUp({ 'bad.csv': 'a,b\n1,2\n3,4,5\n6,7\n', 'old.db': '' });
    await expect(here.copy('bad.csv', 'old.db')).rejects.toThrow('line 3');
    expect(here.list()).toContain('old.db');
  });

  test('can be both ends, but one table cannot', async () => {
    const here = setUp();
    await here.copy('people.csv', 'shop.db');
    await here.copy('shop.db', 'shop.db', { sourceTable: 'people', table: 'spare' });
    await here.copy('shop.db', 'shop.db', { query: 'select name from spare where id = 2', table: 'names' });
    expect(here.sql('shop.db', 'select * from names')).toEqual([{ name: 'Li' }]);
    await expect(here.copy('shop.db', 'shop.db', { table: 'people' })).rejects.toThrow(
      'both the source and the target',
    );
  });

  test("has its table named by the file, and says so when that won't do", async () => {
    const here = setUp({ 'sales.2026.csv': PEOPLE });
    await here.copy('sales.2026.csv', 'shop.db');
    await here.copy('people.csv', 'shop.db');
    expect(here.sql('shop.db', 'select count(*) as n from sales_2026')).toEqual([{ n: 2 }]);
    await expect(here.copy('*.csv', 'shop.db')).rejects.toThrow('needs a name');
    await expect(here.copy('shop.db', 'peple.csv')).rejects.toThrow('Did you mean "people"?');
    await expect(here.copy('shop.db', 'other.db')).rejects.toThrow(/no table is named.*sales_2026/);
  });
});

describe.each(ENGINES)('a %s URL', (engine) => {
  test('is a target and a source, of files and of another database', async () => {
    const [here, url] = [setUp(), await freshUrl(engine)];
    const options = { columns: ['id', 'name'] };
    await copy(here.path('people.csv'), url);
    await copy(url, here.path('other.db'), { table: 'people', options });
    await copy(here.path('other.db'), url, { sourceTable: 'people', table: 'again' });
    await copy(url, here.path('again.csv'), { options });
    expect(here.read('again.csv')).toBe(PEOPLE);
  });
});

test.runIf(ENGINES.includes('mongodb'))('a MongoDB query is a filter or a pipeline in Extended JSON', async () => {
  const lines = ['2020-01-01', '2022-01-01'].map((day, n) => `{"_id":${n},"at":{"$date":"${day}T00:00:00Z"}}\n`);
  const [here, url] = [setUp({ 'log.ndjson': lines.join('') }), await freshUrl('mongodb')];
  const exported = (query: string) => copy(url, here.path('log.csv'), { query }).then(() => here.read('log.csv'));
  await copy(here.path('log.ndjson'), url);
  expect(await exported('{"at":{"$gt":{"$date":"2021-01-01T00:00:00Z"}}}')).toBe(
    '_id,at\n1,2022-01-01T00:00:00.000Z\n',
  );
  expect(await exported('[{"$count":"n"}]')).toBe('n\n2\n');
  await expect(exported('select 1')).rejects.toMatchObject({ code: 'INVALID_OPTION' });
});
