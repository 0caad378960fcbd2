import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { collectRejects } from './collect-rejects.ts';
import { freshTable, TARGETS } from './fresh-table.ts';
import { rowByRowModel } from './row-by-row-model.ts';

/** Set ROWPIPE_TEST_RUNS for a longer search. */
const SEARCH = { seed: 20261220, numRuns: Number(process.env.ROWPIPE_TEST_RUNS ?? 8) };

const id = fc.integer({ min: 1, max: 9 });
const FIELDS = {
  id,
  code: fc.constantFrom('a', 'b', 'c'),
  part: fc.constantFrom(1, 2),
  name: fc.constantFrom('x', 'y'),
  email: fc.constantFrom('e1', 'e2', 'e3', 'e4', 'e5'),
  stock: fc.constantFrom(0, 1),
  updated_at: fc.constantFrom('2026-01-01T00:00:00', '2026-01-02T00:00:00', '2026-01-03T00:00:00'),
};

const storedRows = fc
  .uniqueArray(fc.record(FIELDS), { selector: (row) => row.id, maxLength: 6 })
  .map((rows) => rows.map((row, index) => ({ ...row, email: `e${index}` })));

const sourceRows = fc.array(
  fc.record(
    {
      ...FIELDS,
      code: fc.option(FIELDS.code, { freq: 30 }),
      stock: fc.constantFrom(0, 1, 1, 1, -1),
      updated_at: fc.option(FIELDS.updated_at, { freq: 8 }),
    },
    { requiredKeys: ['id', 'code', 'part', 'updated_at'] },
  ),
  { minLength: 1, maxLength: 16, size: 'max' },
);

const keyed = (modes: string[]) =>
  fc
    .record({
      key: fc.constantFrom(['id'], ['id'], ['code', 'part']),
      mode: fc.constantFrom(...modes),
      onDuplicate: fc.constantFrom('update', 'update', 'updateIfNewer', 'skip', 'fail'),
      preserve: fc.constantFrom([], ['name']),
      updateOnly: fc.constantFrom(false, false, false, true),
      soft: fc.boolean(),
    })
    .map(({ soft, ...options }) => ({
      ...options,
      updateOnly: options.updateOnly && options.mode !== 'overwrite',
      softDelete: soft && ['sync', 'prune'].includes(options.mode) ? 'deleted_at' : undefined,
    }));

const anyOptions = fc.oneof(
  { weight: 6, arbitrary: keyed(['append', 'update', 'sync', 'sync', 'prune', 'overwrite']) },
  { weight: 1, arbitrary: fc.record({ mode: fc.constantFrom('append', 'overwrite') }) },
);

describe.each(TARGETS)('%s', (target) => {
  test('random rows, modes and strategies give what a row-by-row model does, at any batch size and in a dry run', async () => {
    const { save, stored, reset } = await freshTable(target);
    // Without a transaction, rows arrive in chunks instead of batches.
    const size = target === 'mongodb standalone' ? 'chunkSize' : 'batchSize';
    const property = fc.asyncProperty(storedRows, sourceRows, anyOptions, async (before, rows, options) => {
      const expected = rowByRowModel(before, rows, options);
      fc.pre(options.mode !== 'overwrite' || expected.counts.inserted > 0);
      const unchanged = rowByRowModel(before, [], {}).table;
      for (const way of [{ [size]: 7, dryRun: true }, { [size]: 1 }, { [size]: 7 }, {}]) {
        await reset(before);
        const { run, rejects } = collectRejects(way);
        const report = await save(rows, options, run);
        expect(rejects.map(({ record }) => record)).toEqual(expected.rejected);
        expect(report).toMatchObject({ ...expected.counts, read: rows.length });
        expect(await stored()).toEqual(way.dryRun ? unchanged : expected.table);
      }
    });
    await fc.assert(property, SEARCH);
  }, 600_000);

  test('a run that commits as it goes stops at the same row as the model', async () => {
    const { save, stored, reset } = await freshTable(target);
    const limits = fc.record({ maxErrors: fc.nat(2), chunkSize: fc.constantFrom(1, 7, 5000) });
    const property = fc.asyncProperty(
      storedRows,
      sourceRows,
      keyed(['update']),
      limits,
      async (before, rows, options, run) => {
        const expected = rowByRowModel(before, rows, options, run.maxErrors);
        await reset(before);
        const report = await save(rows, options, { ...run, transaction: 'none' }).catch((error) => error.report);
        expect(report).toMatchObject(expected.counts);
        expect(await stored()).toEqual(expected.table);
      },
    );
    await fc.assert(property, SEARCH);
  }, 600_000);
});
