import { from, tablesSaver } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { databaseWith, saverFor } from '../relations/shop.ts';

const PAIRS = ['pairs (a varchar(9), b varchar(9))'];
const ROW = { a: 'x', b: 'y' };

async function problemsOf(saver) {
  const found = [];
  await from([ROW]).to(saver, { maxErrors: 1, onReject: ({ problems }) => void found.push(...problems) });
  return found;
}

describe.each(['sqlite', 'mongodb'])('on %s', (engine) => {
  const savers = (db, options) => [
    saverFor(db, 'pairs', options),
    tablesSaver(db, [{ table: 'pairs', row: (row) => row, ...options }]),
  ];

  test('every saver rejects a stored key in the same words', async () => {
    const db = await databaseWith(engine, PAIRS);
    await from([ROW]).to(saverFor(db, 'pairs'));
    for (const saver of savers(db, { key: ['a', 'b'], onDuplicate: 'fail' })) {
      expect(await problemsOf(saver)).toEqual([
        {
          code: 'DUPLICATE_KEY',
          value: ['x', 'y'],
          reason: '(a, b) is in pairs already',
          reasonCode: 'ALREADY_EXISTS',
          facts: { table: 'pairs', columns: ['a', 'b'] },
        },
      ]);
    }
  });

  test('every saver rejects a key that several rows have', async () => {
    const db = await databaseWith(engine, PAIRS);
    await from([ROW, ROW]).to(saverFor(db, 'pairs'));
    for (const saver of savers(db, { key: 'a', onDuplicate: 'skip' })) {
      expect(await problemsOf(saver)).toMatchObject([
        { field: 'a', value: 'x', reasonCode: 'SEVERAL_MATCHES', facts: { table: 'pairs', count: 2 } },
      ]);
    }
  });
});
