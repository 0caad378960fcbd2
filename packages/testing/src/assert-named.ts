import assert from 'node:assert/strict';
import type { Shape } from '@rowpipe/core';

/** Savers make their columns from the shape, so a field that it leaves out may be lost. */
export function assertNamed(rows: readonly unknown[], shape: Shape | undefined): void {
  if (!shape?.columns) return;
  const names = new Set(shape.columns.map(({ name }) => name));
  for (const field of new Set(rows.flatMap((row) => Object.keys(Object(row))))) {
    assert.ok(names.has(field), `the rows have the field "${field}", which the shape's columns lack`);
  }
}
