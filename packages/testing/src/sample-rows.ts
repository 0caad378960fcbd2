import assert from 'node:assert/strict';
import type { Row, Shape } from '@rowpipe/core';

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

/** Savers make their columns from the shape, so a field that it leaves out may be lost. */
export function assertNamed(rows: readonly unknown[], shape: Shape | undefined): void {
  if (!shape?.columns) return;
  const names = new Set(shape.columns.map(({ name }) => name));
  for (const field of new Set(rows.flatMap((row) => Object.keys(Object(row))))) {
    assert.ok(names.has(field), `the rows have the field "${field}", which the shape's columns lack`);
  }
}

const PIECE = 100;

/** Sample rows in pieces, made as they are asked for, with a record of how far they were taken. */
export class Feed implements AsyncIterable<readonly Row[]> {
  taken = 0;
  open = false;
  readonly #count: number;
  readonly #atEnd: (() => Promise<void>) | undefined;

  /** `atEnd` comes between the last row and the end, and may throw or wait. */
  constructor(count: number, atEnd?: () => Promise<void>) {
    this.#count = count;
    this.#atEnd = atEnd;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<readonly Row[]> {
    this.open = true;
    try {
      while (this.taken < this.#count) {
        const rows = sampleRows(Math.min(PIECE, this.#count - this.taken), this.taken);
        this.taken += rows.length;
        yield rows;
      }
      await this.#atEnd?.();
    } finally {
      this.open = false;
    }
  }
}
