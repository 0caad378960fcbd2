import { from } from '@rowpipe/core';
import { describe, expect, test } from 'vitest';
import { collectRejects } from './collect-rejects.ts';
import { countsOf, failureOf, freshTable, idsOf, TARGETS, WITH_TRANSACTIONS, withIds } from './fresh-table.ts';

/** The fifth is bad, which only the server can tell. */
const ROWS = [1, 2, 3, 4, 5, 6, 7].map((id) => ({ id, stock: id === 5 ? -1 : 1 }));

describe.each(TARGETS)('%s', (target) => {
  test.each(['row', 'none'])(
    'under %s the rows before the first bad one stay, and none after it',
    async (transaction) => {
      const { save, stored, reset } = await freshTable(target);
      for (const options of [{}, { key: 'id', mode: 'update' }]) {
        await reset([]);
        const error = await failureOf(save(ROWS, options, { transaction, chunkSize: 3 }));
        expect(error).toMatchObject({ code: 'CONSTRAINT_VIOLATION', record: 5 });
        expect(countsOf(error.report)).toEqual({ inserted: 4, rejected: 1 });
        expect(idsOf(await stored())).toEqual([1, 2, 3, 4]);
      }
    },
  );

  test('a hook that throws leaves exactly the rows that the report counts', async () => {
    const { save, stored } = await freshTable(target, [{ id: 3, name: 'old' }]);
    const afterSave = (rows) => {
      if (rows.some(({ row }) => row.id === 4)) throw new Error('the hook failed');
    };
    const rows = [1, 2, 3, 4].map((id) => ({ id, name: 'new' }));
    const error = await failureOf(
      save(rows, { key: 'id', mode: 'update', afterSave }, { transaction: 'none', chunkSize: 2 }),
    );
    expect(error.code).toBe('STEP_FAILED');
    expect(countsOf(error.report)).toEqual({ inserted: 2 });
    expect(await stored()).toEqual([rows[0], rows[1], { id: 3, name: 'old' }]);
  });

  test('a cancelled run leaves exactly the rows that the report counts', async () => {
    const { save, stored } = await freshTable(target);
    const stop = new AbortController();
    const run = { transaction: 'none', chunkSize: 2, signal: stop.signal, onProgress: () => stop.abort() };
    const { report } = await failureOf(save(ROWS, {}, run));
    expect(report).toMatchObject({ status: 'cancelled', inserted: 2 });
    expect(idsOf(await stored())).toEqual([1, 2]);
  });
});

describe.each(WITH_TRANSACTIONS)('%s', (target) => {
  test('under run a bad row leaves the table as it was', async () => {
    const { save, stored } = await freshTable(target, withIds(1));
    const error = await failureOf(save(ROWS, { key: 'id', mode: 'update' }, { transaction: 'run', batchSize: 2 }));
    expect(error).toMatchObject({ code: 'CONSTRAINT_VIOLATION', record: 5 });
    expect(countsOf(error.report)).toEqual({ rejected: 1 });
    expect(await stored()).toEqual(withIds(1));
  });

  test('under run too many bad rows, judged at the end, leave the table as it was', async () => {
    const { save, stored } = await freshTable(target, withIds(9));
    const error = await failureOf(save(ROWS, { key: 'id', mode: 'sync' }, { transaction: 'run', maxErrors: '10%' }));
    expect(error.code).toBe('TOO_MANY_ERRORS');
    expect(await stored()).toEqual(withIds(9));
  });

  test('under chunk a bad row takes its chunk with it, in a dry run too', async () => {
    const { save, stored } = await freshTable(target);
    for (const dryRun of [true, false]) {
      const { run, codes } = collectRejects({ transaction: 'chunk', chunkSize: 3, dryRun });
      const report = await save([...ROWS, { id: 4 }, { id: 1 }], { key: 'id' }, run);
      expect(countsOf(report)).toEqual({ inserted: 5, skipped: 1, rejected: 3 });
      expect(codes()).toEqual({ 4: 'CHUNK_ROLLED_BACK', 5: 'CONSTRAINT_VIOLATION', 6: 'CHUNK_ROLLED_BACK' });
      expect(idsOf(await stored())).toEqual(dryRun ? [] : [1, 2, 3, 4, 7]);
    }
  });

  test('under chunk, sync keeps the stored rows of a chunk that was rolled back', async () => {
    const { save, stored } = await freshTable(target, withIds(1, 4, 5, 9));
    await save(ROWS, { key: 'id', mode: 'sync' }, collectRejects({ transaction: 'chunk', chunkSize: 3 }).run);
    expect(idsOf(await stored())).toEqual([1, 2, 3, 4, 5, 7]);
  });

  test('runs that share a transaction see each other, and commit or roll back together', async () => {
    const { db, saver, stored, tables } = await freshTable(target, withIds(9));
    const both = async (shared) => {
      await from(withIds(1, 2)).to(saver(shared, { mode: 'overwrite' }));
      return from(withIds(2, 3)).to(saver(shared, { key: 'id' }));
    };
    const failing = db.transaction((shared) => both(shared).then(() => Promise.reject(new Error('changed my mind'))));
    await expect(failing).rejects.toThrow('changed my mind');
    expect(await stored()).toEqual(withIds(9));
    expect(countsOf(await db.transaction(both))).toEqual({ skipped: 1, inserted: 1 });
    expect(await stored()).toEqual(withIds(1, 2, 3));
    expect(await tables()).toEqual(['items']);
  });

  test('a failed run and a dry run leave nothing in a shared transaction, which goes on', async () => {
    const { db, saver, stored } = await freshTable(target);
    await db.transaction(async (shared) => {
      const upsert = saver(shared, { key: 'id', mode: 'update' });
      await from(withIds(1)).to(upsert);
      await failureOf(from(ROWS).to(upsert, { batchSize: 2 }));
      expect(countsOf(await from(withIds(1, 2)).to(upsert, { dryRun: true }))).toEqual({ unchanged: 1, inserted: 1 });
      await from(withIds(8)).to(upsert);
    });
    expect(await stored()).toEqual(withIds(1, 8));
  });
});
