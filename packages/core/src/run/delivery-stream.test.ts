import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { from } from '../pipeline/from.ts';
import { Run } from './run.ts';

const ROWS = Array.from({ length: 60_000 }, (_, n) => ({ n }));

/** A saver whose server is this far away. It notes the rows of each commit. */
function distant(delayMs) {
  const commits = [];
  const open = [];
  const saver = {
    async open({ resource }) {
      await resource('server', () => ({ delayMs, commit: () => void commits.push(open.splice(0)), close() {} }));
      return { save: ({ rows }) => sleep(delayMs).then(() => void open.push(...rows)) };
    },
  };
  return { saver, commits, sizes: () => commits.map(({ length }) => length).filter(Boolean) };
}

test('chunks are joined for a distant server, and keep their rows and order', async () => {
  const { saver, commits, sizes } = distant(40);
  expect(await from(ROWS).to(saver, { transaction: 'row' })).toMatchObject({ read: 60_000, inserted: 60_000 });
  expect(commits.flat()).toEqual(ROWS);
  expect(sizes().every((size) => size % 5000 === 0 && size <= 15_000)).toBe(true);
  expect(Math.max(...sizes())).toBeGreaterThan(5000);
});

test.each([
  [0.2, { transaction: 'row' }],
  [20, { transaction: 'row', chunkSize: 5000 }],
  [20, { transaction: 'chunk' }],
])('no chunks are joined at %d ms with %j', async (delayMs, options) => {
  const { saver, sizes } = distant(delayMs);
  await from(ROWS.slice(0, 25_000)).to(saver, options);
  expect(sizes()).toEqual(Array(5).fill(5000));
});

test('a checkpoint counts each of the joined chunks, and a run resumes after exactly those', async () => {
  const reader = {
    async *read() {
      yield { rows: ROWS };
    },
  };
  const run = (saver, start, record) => {
    const checkpointStore = { open: () => start, async *rejects() {}, addRejects() {}, record };
    return new Run({ reader, transformers: [], saver, options: { transaction: 'row' }, checkpointStore }).execute();
  };
  const [first, second] = [distant(40), distant(40)];
  const checkpoints = [];
  await run(first.saver, undefined, (checkpoint) => void checkpoints.push(checkpoint));
  expect(checkpoints.map(({ chunks }) => chunks * 5000)).toEqual(checkpoints.map(({ counts }) => counts.read));

  await run(second.saver, checkpoints[1], () => {});
  expect([...first.commits.slice(0, 2), ...second.commits].flat()).toEqual(ROWS);
});
