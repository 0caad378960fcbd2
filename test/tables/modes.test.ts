import { from, rejectRow } from '@rowpipe/core';
import { describe, expect, test } from 'vitest';
import { allowCreate } from '../support/databases.ts';
import { countsOf, failureOf, freshTable, idsOf, TARGETS, withIds } from './fresh-table.ts';

const DELETING = [{ mode: 'overwrite' }, { mode: 'sync', key: 'id' }, { mode: 'prune', key: 'id' }];
const GO_ON = { maxErrors: 10 };

const messagesOf = ({ notices }) => notices.map(({ message }) => message).join('\n');

describe.each(TARGETS)('%s', (target) => {
  test('overwrite replaces every row, and counts the old ones as deleted', async () => {
    const { save, stored, tables } = await freshTable(target, [{ id: 1, name: 'old', email: 'a' }, { id: 2 }]);
    const rows = [{ id: 1 }, { id: 3, email: 'a' }];
    const report = await save([...rows, { id: 4, email: 'a' }], { mode: 'overwrite' }, GO_ON);
    expect(countsOf(report)).toEqual({ inserted: 2, rejected: 1, deleted: 2 });
    expect(await stored()).toEqual(rows);
    expect(await tables()).toEqual(['items']);
  });

  test('overwrite without a key says that stored versions of rejected rows are gone, and points to sync', async () => {
    const { save } = await freshTable(target, withIds(1, 2));
    const warnings = async (rows) =>
      (await save(rows, { mode: 'overwrite' }, GO_ON)).notices.filter(({ message }) =>
        /rejected.*'sync'/.test(message),
      );
    expect(await warnings(withIds(1, 2))).toHaveLength(0);
    expect(await warnings([{ id: 1 }, { id: 2, stock: -1 }])).toHaveLength(1);
  });

  test.each([{}, { deleteWhere: { code: 'a' } }])(
    'overwrite with a key keeps the stored row of a rejected one, with %o',
    async (limit) => {
      const before = withIds(1, 2, 3, 4, 5).map((row) => ({ ...row, code: 'a', name: 'old' }));
      const { save, stored, tables } = await freshTable(target, before);
      const rows = [{ id: 1 }, { id: 2, stock: -1 }, { id: 3, stock: 'many' }, { id: 4, stock: -1 }, { id: 4 }];
      const options = { mode: 'overwrite', key: 'id', ...limit };
      const dry = await save(rows, options, { ...GO_ON, dryRun: true });
      expect(dry.changes.filter(({ action }) => action === 'delete').map(({ key }) => key)).toEqual(withIds(1, 4, 5));
      expect(await stored()).toEqual(before);
      for (const report of [dry, await save(rows, options, GO_ON)]) {
        expect(countsOf(report)).toEqual({ inserted: 2, rejected: 3, deleted: 3 });
        expect(messagesOf(report)).toContain('kept the stored version of 2');
        expect(messagesOf(report)).not.toContain('sync');
      }
      expect(await stored()).toEqual([{ id: 1 }, before[1], before[2], { id: 4 }]);
      expect(await tables()).toEqual(['items']);
    },
  );

  test('overwrite says so if a new row took a unique value of one to keep, or a rejected key is unknown', async () => {
    const { save, stored } = await freshTable(target, [{ id: 1, email: 'a' }, { id: 2 }, { id: 3 }]);
    const rows = [{ id: 1, stock: -1 }, { id: 2, stock: -1 }, { id: '3x' }, { id: 4, email: 'a' }];
    const report = await save(rows, { mode: 'overwrite', key: 'id' }, GO_ON);
    expect(countsOf(report)).toEqual({ inserted: 1, rejected: 3, deleted: 2 });
    expect(messagesOf(report)).toMatch(/key is not known; the mode 'sync'/);
    expect(messagesOf(report)).toMatch(/1 of the rejected rows, which a constraint forbids.*'sync'/);
    expect(await stored()).toEqual([{ id: 2 }, { id: 4, email: 'a' }]);
  });

  test('sync saves the source and deletes the rest, and prune only deletes', async () => {
    const { save, stored, tables } = await freshTable(target, withIds(1, 2, 3));
    const synced = await save(
      [{ id: 1, name: 'new' }, { id: 2 }, { id: 4 }],
      { key: 'id', mode: 'sync' },
      { batchSize: 2 },
    );
    expect(countsOf(synced)).toEqual({ updated: 1, unchanged: 1, inserted: 1, deleted: 1 });
    const pruned = await save([{ id: 1, name: 'ignored' }, { id: 9 }], { key: 'id', mode: 'prune' });
    expect(countsOf(pruned)).toEqual({ skipped: 2, deleted: 2 });
    expect(await stored()).toEqual([{ id: 1, name: 'new' }]);
    expect(await tables()).toEqual(['items']);
  });

  test('prune deletes nothing after a row with a value that does not fit', async () => {
    const { save, stored } = await freshTable(target, withIds(1, 2));
    const pruning = save([{ id: 1, stock: 'many' }], { key: 'id', mode: 'prune' });
    expect(await failureOf(pruning)).toMatchObject({ problems: [{ field: 'stock' }] });
    expect(await stored()).toEqual(withIds(1, 2));
  });

  test('deleteWhere limits deleting to a value, any of a list, or null', async () => {
    const before = [
      { id: 1, code: 'a' },
      { id: 2, code: 'b' },
      { id: 3, code: 'c', email: 'kept' },
      { id: 4 },
      { id: 5, code: 'a' },
    ];
    const { save, stored, reset } = await freshTable(target, before);
    await save(withIds(5), { key: 'id', mode: 'sync', deleteWhere: { code: ['a', null] } });
    expect(idsOf(await stored())).toEqual([2, 3, 5]);
    await reset(before);
    const rows = [
      { id: 1, code: 'a' },
      { id: 6, email: 'kept' },
    ];
    const report = await save(rows, { mode: 'overwrite', deleteWhere: { code: 'a' } }, GO_ON);
    expect(countsOf(report)).toEqual({ inserted: 1, rejected: 1, deleted: 2 });
    expect(idsOf(await stored())).toEqual([1, 2, 3, 4]);
  });

  test('softDelete marks rows once, and a row that comes back is unmarked', async () => {
    const { save, stored } = await freshTable(target, withIds(1, 2, 3));
    const options = { key: 'id', mode: 'sync', softDelete: 'deleted_at' };
    expect(countsOf(await save(withIds(1), options))).toEqual({ unchanged: 1, deleted: 2 });
    expect(countsOf(await save(withIds(2), options))).toEqual({ updated: 1, deleted: 1 });
    expect(await stored()).toEqual([{ id: 1, deleted_at: true }, { id: 2 }, { id: 3, deleted_at: true }]);
  });

  test('sync keeps the stored row of one that the server, its type or an earlier step rejected', async () => {
    const { save, stored } = await freshTable(target, withIds(1, 2, 3, 4));
    const refuseThree = {
      open: () => ({
        salvage: (row) => row,
        transform: ({ rows, origins }) => ({
          rows: rows.slice(0, 2),
          origins: origins.slice(0, 2),
          rejects: [{ origin: origins[2], row: rows[2], problems: [{ reason: 'is not wanted' }] }],
        }),
      }),
    };
    const source = from([{ id: 1, stock: -1 }, { id: 2, stock: 'many' }, { id: 3 }]).through(refuseThree);
    expect(countsOf(await save(source, { key: 'id', mode: 'sync' }, GO_ON))).toEqual({ rejected: 3, deleted: 1 });
    expect(await stored()).toEqual(withIds(1, 2, 3));
  });

  test('sync deletes nothing, and says so, if the key of a rejected row is null, unusable or unknown', async () => {
    const { save, stored } = await freshTable(target, withIds(1, 2));
    const unknown = from(withIds(1, 2)).map((row) => {
      if (row.id === 2) throw rejectRow('is not wanted');
      return row;
    });
    for (const source of [[{ id: 1 }, { id: null }], [{ id: 1 }, { id: '2x' }], unknown]) {
      const report = await save(source, { key: 'id', mode: 'sync' }, GO_ON);
      expect(countsOf(report)).toEqual({ unchanged: 1, rejected: 1 });
      expect(report.notices).toContainEqual(
        expect.objectContaining({ message: expect.stringMatching(/nothing.*delet|delet.*nothing/i) }),
      );
    }
    expect(await stored()).toEqual(withIds(1, 2));
  });

  test('overwrite deletes nothing if every row was rejected', async () => {
    const { save, stored } = await freshTable(target, withIds(1));
    for (const allowEmpty of [false, true]) {
      const error = await failureOf(save([{ id: 2, stock: -1 }], { mode: 'overwrite', allowEmpty }, GO_ON));
      expect(error.code).toBe('UNSAFE_OPERATION');
    }
    expect(await stored()).toEqual(withIds(1));
  });

  test('sync and prune refuse a source that a step cut off, which overwrite takes as it is', async () => {
    const { save, stored } = await freshTable(target, withIds(1, 2));
    const first = from(withIds(1, 2)).slice(0, 1);
    for (const mode of ['sync', 'prune'])
      expect((await failureOf(save(first, { key: 'id', mode }))).code).toBe('UNSAFE_OPERATION');
    expect(countsOf(await save(first, { mode: 'overwrite' }))).toEqual({ inserted: 1, deleted: 2 });
    expect(await stored()).toEqual(withIds(1));
  });

  test.each(DELETING)('$mode deletes nothing for a source that is empty, fails or is cancelled', async (options) => {
    const { save, stored, tables } = await freshTable(target, withIds(1, 2));
    async function* cutShort() {
      yield { id: 1 };
      throw new Error('the download was cut short');
    }
    const stop = new AbortController();
    const cancelling = { signal: stop.signal, onProgress: () => stop.abort() };
    expect(await failureOf(save([], options))).toMatchObject({ code: 'UNSAFE_OPERATION' });
    expect(await failureOf(save(cutShort(), options))).toMatchObject({ code: 'READ_FAILED' });
    expect(await failureOf(save(withIds(1), options, cancelling))).toMatchObject({ code: 'CANCELLED' });
    expect(await stored()).toEqual(withIds(1, 2));
    expect(await tables()).toEqual(['items']);
    expect(countsOf(await save([], { ...options, allowEmpty: true }))).toEqual({ deleted: 2 });
    expect(await stored()).toEqual([]);
  });

  test('a dry run has the counts and a sample of the changes, old beside new, and changes nothing', async () => {
    const before = [
      { id: 1, name: 'old', stock: 1 },
      { id: 2, name: 'gone' },
    ];
    const { save, stored, tables } = await freshTable(target, before);
    const rows = [
      { id: 1, name: 'new', stock: 1 },
      ...Array.from({ length: 12 }, (_, at) => ({ id: at + 3 })),
      { id: 20, stock: -1 },
    ];
    const report = await save(rows, { key: 'id', mode: 'sync' }, { ...GO_ON, dryRun: true });
    const sample = (action) => report.changes.filter((change) => change.action === action);
    expect(countsOf(report)).toEqual({ updated: 1, inserted: 12, rejected: 1, deleted: 1 });
    expect(sample('update')).toEqual([
      { action: 'update', line: 1, key: { id: 1 }, before: { name: 'old' }, after: { name: 'new' } },
    ]);
    expect(sample('delete')).toMatchObject([{ key: { id: 2 }, before: before[1] }]);
    expect(sample('insert')).toHaveLength(10);
    expect(sample('insert')[0]).toMatchObject({ line: 2, after: { id: 3 } });
    expect(await stored()).toEqual(before);
    expect(await tables()).toEqual(['items']);
  });

  test('a dry run changes nothing in its table when its rejects go to the same database', async () => {
    const { db, save, saver, stored } = await freshTable(target);
    await allowCreate(db);
    const rejects = saver(db, {}, 'rejects');
    await save([{ id: 1 }, { id: 2, stock: -1 }], {}, { dryRun: true, rejects });
    expect(await stored()).toEqual([]);
  });

  test('the mode validate is a dry run', async () => {
    const { save, stored } = await freshTable(target, withIds(1));
    expect(countsOf(await save(withIds(1, 2, 2), { mode: 'validate' }, GO_ON))).toEqual({ inserted: 1, rejected: 2 });
    expect(await stored()).toEqual(withIds(1));
  });
});
