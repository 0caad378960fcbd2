import { Decimal, from, JsonScalar } from '@rowpipe/core';
import { sqlSaver } from '@rowpipe/savers/sql';
import { sync, syncHandler } from 'rowpipe/sync';
import { expect, test } from 'vitest';
import { ENGINES, freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { served, token } from './mirror.ts';

const columnTypes = {
  id: { kind: 'integer', bits: 64 },
  name: { kind: 'text' },
  price: { kind: 'decimal', precision: 30, scale: 10 },
  ratio: { kind: 'float', bits: 64 },
  live: { kind: 'boolean' },
  day: { kind: 'date' },
  clock: { kind: 'time' },
  seen: { kind: 'datetime' },
  sent: { kind: 'instant' },
  doc: { kind: 'json' },
  bytes: { kind: 'binary' },
  uid: { kind: 'uuid' },
} as const;
const blank = Object.fromEntries(Object.keys(columnTypes).map((name) => [name, null]));
const ROWS = [
  {
    id: 9007199254740993n,
    name: 'Café 🙂 \n\\',
    price: new Decimal('12345678901234567890.5'),
    ratio: 1e-7,
    live: true,
    day: '2026-01-31',
    clock: '23:59:59.5',
    seen: '2026-01-31T00:00:00',
    sent: '2026-01-31T23:59:59.123456Z',
    doc: { zebra: [1.5, null], a: { _bsontype: 'x', long: 12345678901234567890n } },
    bytes: Buffer.from([0, 255, 10]),
    uid: '123e4567-e89b-12d3-a456-426614174000',
  },
  { ...blank, id: 0, name: '', live: false, doc: new JsonScalar(null), bytes: Buffer.alloc(0) },
  { ...blank, id: -1, doc: new JsonScalar('12') },
];

test('every type passes along a chain of all engines, with one hash, into created tables', async () => {
  let source = await freshDatabase('sqlite', 'create table void (id int primary key, loose numeric)');
  await from(ROWS).to(sqlSaver(source, 'things', { key: 'id', columnTypes }));
  const hashes = new Set<string>();
  for (const engine of [...SQL_ENGINES.toReversed(), 'sqlite']) {
    const { pull, url } = await served({ database: source, tables: ['things', 'void'] });
    const answer = await fetch(`${url}/v1/tables/things/hash`, { headers: { authorization: `Bearer ${token}` } });
    hashes.add((await answer.json()).hash);
    const database = await freshDatabase(engine);
    await pull({ database, dryRun: true });
    expect(await pull({ database })).toMatchObject({
      tables: [
        { action: 'created', inserted: 3 },
        { action: 'created', inserted: 0 },
      ],
      notices: [],
    });
    expect((await pull({ database })).tables).toMatchObject([{ action: 'none' }, { action: 'none' }]);
    source = database;
  }
  expect([...hashes]).toEqual([expect.stringMatching(/^[\da-f]{64}$/)]);
});

test('a hasher of the user decides what is fetched, and both ends must have it', async () => {
  const hasher = {
    name: 'count',
    start() {
      let count = 0;
      return {
        add(rows) {
          count += rows.length;
        },
        digest: () => String(count),
      };
    },
  };
  const table = 'create table t (id int primary key)';
  const source = await freshDatabase('sqlite', table, 'insert into t values (1)');
  const database = await freshDatabase('sqlite', table, 'insert into t values (2)');
  const { pull } = await served({ database: source, tables: ['t'], hasher });
  await expect(pull({ database })).rejects.toThrow('hashes tables with "count"');
  expect((await pull({ database, hasher })).tables).toMatchObject([{ action: 'none' }]);
});

test.each(ENGINES.filter((engine) => engine === 'mongodb'))('%s is refused at both ends', async (engine) => {
  const database = await freshDatabase(engine);
  expect(() => syncHandler({ database, tables: ['t'], token })).toThrow('only SQL databases');
  const { url } = await served({ folders: { docs: import.meta.dirname } });
  await expect(sync(url, { database })).rejects.toThrow('only SQL databases');
});
