import { expect, test } from 'vitest';
import { UnmatchedRows } from './unmatched-rows.ts';

test.each([1e9, 20_000, 1000])('the same rows are left over when %d characters may wait in memory', async (limit) => {
  const unmatched = new UnmatchedRows(({ row }) => String(row.id), limit);
  const add = (id: number, value: string, count: number) => unmatched.add(`${id} ${value}`, { id, value }, count);
  for (let at = 0; at < 600; at++) {
    add(at, 'old', 1);
    const id = (at * 7 + 300) % 600;
    if (id !== 5) add(id, id === 9 ? 'new' : 'old', -1);
    if (at % 50 === 0) await unmatched.makeRoom();
  }
  const left = [];
  for await (const groups of unmatched.byKey()) {
    for (const group of groups) left.push(group.map(({ text, count }) => `${text} ${count}`).sort());
  }
  await unmatched.close();
  expect(left.sort()).toEqual([['5 old 1'], ['9 new -1', '9 old 1']]);
});
