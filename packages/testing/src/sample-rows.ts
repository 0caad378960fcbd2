import assert from 'node:assert/strict';
import type { Row } from '@rowpipe/core';

/** Enough rows for several batches at every small batch size. */
export const FEW = 25;
/** More rows than any adapter has reason to buffer. */
export const ENDLESS = 200_000;

/** Rows that any format can hold: `id` counts from 1, as text, and `name` is 40 letters and digits. */
export function sampleRows(count: number, after = 0): Row[] {
  return Array.from({ length: count }, (_, index) => {
    const id = String(after + index + 1);
    return { id, name: `row${id}`.padEnd(40, 'x') };
  });
}

/** Other fields, such as a generated id, and the types that a target gives the values, do not count. */
export function assertSameRows(actual: readonly Row[], expected: readonly Row[], fault: string): void {
  const [found, wanted] = [actual, expected].map((rows) => rows.map(({ id, name }) => `${id} ${name}`));
  assert.equal(found.length, wanted.length, `${fault}: ${found.length} rows, and not ${wanted.length}`);
  const at = found.findIndex((row, index) => row !== wanted[index]);
  assert.ok(at < 0, `${fault}: row ${at + 1} is "${found[at]}", and not "${wanted[at]}"`);
}
