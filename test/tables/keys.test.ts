import { describe, expect, test } from 'vitest';
import { collectRejects } from './collect-rejects.ts';
import { countsOf, failureOf, freshTable, idsOf, TARGETS } from './fresh-table.ts';

const OLD = { id: 1, name: 'old', stock: 5 };
const day = (number: number) => `2026-01-0${number}T12:00:00`;

describe.each(TARGETS)('%s', (target) => {
  test('a stored key is skipped by default, and rejected under fail', async () => {
    const { save, stored } = await freshTable(target, [OLD]);
    expect(countsOf(await save([{ id: 1, name: 'new' }, { id: 2 }], { key: 'id' }))).toEqual({
      skipped: 1,
      inserted: 1,
    });
    const { run, codes } = collectRejects();
    await save([{ id: 1, name: 'new' }, { id: 3 }, { id: 3 }], { key: 'id', onDuplicate: 'fail' }, run);
    expect(codes()).toEqual({ 1: 'DUPLICATE_KEY', 3: 'DUPLICATE_KEY' });
    expect(await stored()).toEqual([OLD, { id: 2 }, { id: 3 }]);
  });

  test('an update leaves absent fields alone, writes nulls, and counts what it did not change', async () => {
    const { save, stored } = await freshTable(
      target,
      [1, 2, 3].map((id) => ({ ...OLD, id })),
    );
    const rows = [
      { id: 1, name: 'new' },
      { id: 2, name: undefined, stock: null },
      { ...OLD, id: 3 },
      { id: 4, stock: 0 },
    ];
    expect(countsOf(await save(rows, { key: 'id', onDuplicate: 'update' }))).toEqual({
      updated: 2,
      unchanged: 1,
      inserted: 1,
    });
    expect(await stored()).toEqual([
      { ...OLD, name: 'new' },
      { id: 2, name: 'old' },
      { ...OLD, id: 3 },
      { id: 4, stock: 0 },
    ]);
  });

  test('a change of case or of a trailing space is an update', async () => {
    const { save, stored } = await freshTable(target, [OLD, { ...OLD, id: 2 }]);
    const rows = [
      { ...OLD, name: 'OLD' },
      { ...OLD, id: 2, name: 'old ' },
    ];
    expect(countsOf(await save(rows, { key: 'id', mode: 'update' }))).toEqual({ updated: 2 });
    expect(await stored()).toEqual(rows);
  });

  test('a key that comes several times in a batch acts as if its rows came one by one', async () => {
    const { save, stored } = await freshTable(target);
    const rows = [
      { id: 1, name: 'a', stock: 1 },
      { id: 1, name: 'a' },
      { id: 1, stock: -1 },
      { id: 1, name: 'b' },
    ];
    const report = await save(rows, { key: 'id', mode: 'update' }, { maxErrors: 1 });
    expect(countsOf(report)).toEqual({ inserted: 1, unchanged: 1, rejected: 1, updated: 1 });
    expect(await stored()).toEqual([{ id: 1, name: 'b', stock: 1 }]);
  });

  test('a composite key without an index is matched on alone, and another unique index rejects', async () => {
    const taken = { id: 2, code: 'a', part: 2, email: 'taken' };
    const { save, stored } = await freshTable(target, [{ id: 1, code: 'a', part: 1 }, taken]);
    const { run, codes } = collectRejects();
    const rows = [
      { code: 'a', part: 1, name: 'new' },
      { id: 3, code: 'b', part: 1, email: 'taken' },
      { id: 2, code: 'c', part: 1 },
    ];
    await save(rows, { key: ['code', 'part'], mode: 'update' }, run);
    expect(codes()).toEqual({ 2: 'CONSTRAINT_VIOLATION', 3: 'CONSTRAINT_VIOLATION' });
    expect(await stored()).toEqual([{ id: 1, code: 'a', part: 1, name: 'new' }, taken]);
  });

  test('a key that is null, absent or stored several times is a reject', async () => {
    const twins = [{ id: 1, code: 'twice' }, { id: 2, code: 'twice' }, { id: 3 }];
    const { save, stored } = await freshTable(target, twins);
    const { run, rejects } = collectRejects();
    await save(
      [{ id: 4, code: null }, { id: 5 }, { code: 'twice', name: 'new' }],
      { key: 'code', mode: 'update' },
      run,
    );
    expect(rejects).toMatchObject([{ field: 'code' }, { field: 'code' }, { code: 'DUPLICATE_KEY' }]);
    expect(await stored()).toEqual(twins);
  });

  test('updateIfNewer takes only later rows; a stored null is older than any, and a null in the row is skipped', async () => {
    const before = [1, 2, 3, 4].map((id) => ({ id, updated_at: day(2) }));
    const { save, stored } = await freshTable(target, [...before, { id: 5 }]);
    const times = [`${day(2)}.000001`, day(2), day(1), null, day(1), null];
    const rows = times.map((updated_at, index) => ({ id: index + 1, name: 'new', updated_at }));
    expect(countsOf(await save(rows, { key: 'id', onDuplicate: 'updateIfNewer' }))).toEqual({
      updated: 2,
      skipped: 3,
      inserted: 1,
    });
    expect(idsOf((await stored()).filter(({ name }) => name))).toEqual([1, 5, 6]);
  });

  test('compareTimestamp names another column, which may hold a number', async () => {
    const { save, stored } = await freshTable(target, [{ id: 1, part: 9 }]);
    const rows = [
      { id: 1, part: 10, name: 'newer' },
      { id: 1, part: 2, name: 'older' },
    ];
    await save(rows, { key: 'id', compareTimestamp: { column: 'part' } });
    expect(await stored()).toEqual([rows[0]]);
  });

  test('updateOnly skips unknown keys, and a preserved column is inserted but never updated', async () => {
    const { save, stored } = await freshTable(target, [OLD]);
    const rows = [1, 2].map((id) => ({ id, name: 'new', stock: 9 }));
    const options = { key: 'id', mode: 'update', preserve: 'name' };
    expect(countsOf(await save(rows, { ...options, updateOnly: true }))).toEqual({ updated: 1, skipped: 1 });
    expect(countsOf(await save(rows, options))).toEqual({ unchanged: 1, inserted: 1 });
    expect(await stored()).toEqual([{ id: 1, name: 'old', stock: 9 }, rows[1]]);
  });

  test('what the server refuses lands on its own row, under skip too, and the other rows are saved', async () => {
    const { save, stored } = await freshTable(target, [{ id: 0, email: 'taken' }]);
    const bad = { 7: { stock: -1 }, 8: { email: 'taken' }, 1200: { email: 'mail1' } };
    const rows = Array.from({ length: 1200 }, (_, at) => ({
      id: at + 1,
      email: `mail${at + 1}`,
      stock: 1,
      ...bad[at + 1],
    }));
    const { run, codes } = collectRejects();
    expect(countsOf(await save(rows, { key: 'id', onDuplicate: 'skip' }, run))).toEqual({
      inserted: 1197,
      rejected: 3,
    });
    expect(codes()).toEqual({ 7: 'CONSTRAINT_VIOLATION', 8: 'CONSTRAINT_VIOLATION', 1200: 'CONSTRAINT_VIOLATION' });
    expect(await stored()).toHaveLength(1198);
  });

  test('a source whose columns lack the key is refused before any row', async () => {
    const { save } = await freshTable(target);
    const reader = {
      async *read({ describe }) {
        describe({ columns: [{ name: 'id' }] });
        yield { rows: [{ id: 1 }] };
      },
    };
    expect(await failureOf(save(reader, { key: 'code' }))).toMatchObject({ code: 'COLUMN_MISMATCH' });
  });

  test('afterSave gets each saved row with its outcome and as it is stored, but not in a dry run', async () => {
    const { save } = await freshTable(target, [OLD, { id: 2 }]);
    const seen = [];
    const afterSave = (rows) =>
      seen.push(...rows.map(({ outcome, stored, origin }) => [origin.record, outcome, stored.name ?? null]));
    const rows = [{ id: 1, stock: 6 }, { id: 2 }, { id: 3, name: 'new' }, { id: 4, stock: -1 }];
    await save(rows, { key: 'id', mode: 'update', afterSave }, { maxErrors: 1, dryRun: true });
    await save(rows, { key: 'id', mode: 'update', afterSave }, { maxErrors: 1 });
    expect(seen.sort()).toEqual([
      [1, 'updated', 'old'],
      [2, 'unchanged', null],
      [3, 'inserted', 'new'],
    ]);
  });
});
