import { type Change, getField, type Report, type Row } from '@rowpipe/core';
import { cellText, textTable } from './text-table.ts';
import { counted } from './wording.ts';

const COUNTS = { insert: 'inserted', update: 'updated', delete: 'deleted' } as const;

const namesIn = (rows: readonly Row[]): string[] => [...new Set(rows.flatMap((row) => Object.keys(row)))];

function wholeRows(changes: readonly Change[], width?: number): string[] {
  const rows = changes.map(({ key, before, after }) => ({ ...key, ...before, ...after }));
  const names = namesIn(rows);
  const cells = rows.map((row) => names.map((name) => cellText(getField(row, name))));
  if (changes[0].line === undefined) return textTable(names, cells, width);
  const numbered = cells.map((row, index) => [cellText(changes[index].line), ...row]);
  return textTable(['Line', ...names], numbered, width);
}

/** A line for each value that differs; only a row's first says which row it is. */
function oldBesideNew(changes: readonly Change[], width?: number): string[] {
  const keys = namesIn(changes.map(({ key = {} }) => key));
  const cells = changes.flatMap(({ line, key = {}, before = {}, after = {} }) => {
    const row = [line, ...keys.map((name) => getField(key, name))].map(cellText);
    const names = namesIn([after, before]);
    if (names.length === 0) return [[...row, '', '', '']];
    return names.map((name, index) => [
      ...row.map((cell) => (index === 0 ? cell : '')),
      name,
      cellText(getField(before, name)),
      cellText(getField(after, name)),
    ]);
  });
  return textTable(['Line', ...keys, 'Column', 'Old', 'New'], cells, width);
}

/** A dry run's sample, as a table for each kind of change. */
export function changesText(report: Report, width?: number): string[] {
  return Object.entries(COUNTS).flatMap(([action, count]) => {
    const changes = report.changes?.filter((change) => change.action === action) ?? [];
    if (changes.length === 0) return [];
    const heading = `Would ${action} ${counted(report[count], 'row')}${report[count] > changes.length ? ', such as' : ''}:`;
    return [heading, ...(action === 'update' ? oldBesideNew : wholeRows)(changes, width), ''];
  });
}
