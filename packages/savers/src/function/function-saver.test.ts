import { from, rejectRow } from '@rowpipe/core';
import { expect, test } from 'vitest';
import { functionSaver } from './function-saver.ts';

class Invalid extends Error {}
const rows = [1, 2, 3, 4, 5].map((n) => ({ n }));

test("a row counts as the function's answer says, and as inserted otherwise", async () => {
  const answers = [{ id: 1 }, 'updated', 'unchanged', 'skipped'];
  const saver = functionSaver(async ({ n }) => answers[n - 1] ?? Promise.reject(rejectRow('no')));
  const report = await from(rows).to(saver, { maxErrors: 1 });
  expect(report).toMatchObject({ inserted: 1, updated: 1, unchanged: 1, skipped: 1, rejected: 1 });
});

test('the function is not called after the reject that ends the run', async () => {
  const seen = [];
  const save = ({ n }) => {
    if (n === 3) throw new Invalid('is taken');
    seen.push(n);
  };
  const run = from(rows).to(functionSaver(save, { rejectIf: (error) => error instanceof Invalid }));
  await expect(run).rejects.toMatchObject({ code: 'INVALID_VALUE', record: 3, report: { inserted: 2, rejected: 1 } });
  expect(seen).toEqual([1, 2]);
});

test('any other error fails the run at its row, and the rows before it are still counted', async () => {
  const saver = functionSaver(({ n }) => (n === 4 ? Promise.reject(new Error('offline')) : undefined));
  const run = from(rows).to(saver, { maxErrors: 9 });
  await expect(run).rejects.toMatchObject({ code: 'WRITE_FAILED', record: 4, report: { inserted: 3 } });
});

test('a function for batches may answer for each row, but not for only some', async () => {
  const answer = (batch) => batch.map(({ n }) => (n === 2 ? rejectRow('no') : 'updated'));
  const report = await from(rows).to(functionSaver(answer, { per: 'batch' }), { maxErrors: 1, batchSize: 2 });
  expect(report).toMatchObject({ updated: 4, rejected: 1 });
  await expect(from(rows).to(functionSaver(() => ['updated'], { per: 'batch' }))).rejects.toThrow(
    '1 answers for 5 rows',
  );
});

test('a dry run does not call the function', async () => {
  const saver = functionSaver(() => Promise.reject(new Error('called')));
  expect(await from(rows).to(saver, { dryRun: true })).toMatchObject({ inserted: 5 });
});
