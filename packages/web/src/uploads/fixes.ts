import { getField } from '@rowpipe/core';
import type { CellText, Replacement } from '../api/views.ts';
import { cellText } from '../fields/cell-text.ts';
import type { Field } from '../fields/field.ts';
import type { MatchedColumn, Upload } from './upload.ts';

type Replace = (value: unknown) => unknown;

/** Applies a field's replacements to a cell, or to each item of a list. Nothing if it has none. */
export function replacerOf({ name, separator }: Field, replacements: readonly Replacement[]): Replace | undefined {
  const table = new Map<CellText, CellText>();
  for (const { from, to } of replacements.filter(({ field }) => field === name)) {
    // A replacement also reaches what an earlier one has put in.
    for (const [earlier, result] of table) if (result === from) table.set(earlier, to);
    if (!table.has(from)) table.set(from, to);
  }
  if (table.size === 0) return undefined;
  return (value) => {
    const text = cellText(value) || null;
    if (table.has(text)) return table.get(text);
    if (!separator || text === null) return value;
    const items = Array.isArray(value) ? value.map(cellText) : text.split(separator).map((item) => item.trim());
    if (!items.some((item) => item && table.has(item))) return value;
    const replaced = items.map((item) => (item && table.has(item) ? table.get(item) : item)).filter(Boolean);
    return Array.isArray(value) ? replaced : replaced.join(separator) || null;
  };
}

/** Gives a cell as it is after the replacements and edits. The run and the grid both use it. */
export function fixerOf(
  upload: Upload,
  { name, field }: MatchedColumn,
): ((value: unknown, row: number) => unknown) | undefined {
  const replace = replacerOf(field, upload.replacements);
  const edited = new Map<number, unknown>();
  for (const [row, cells] of Object.entries(upload.edits)) {
    if (Object.hasOwn(cells, name)) edited.set(Number(row), getField(cells, name));
  }
  if (!replace && edited.size === 0) return undefined;
  return (value, row) => (edited.has(row) ? edited.get(row) : replace ? replace(value) : value);
}
