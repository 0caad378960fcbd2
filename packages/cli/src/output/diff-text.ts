import { getField, type Row, showValue } from '@rowpipe/core';
import type { Difference, DiffReport, TableDiff } from '@rowpipe/jobs/diff';
import { textTable } from './text-table.ts';
import { counted, digits, duration } from './wording.ts';

const SHOWN = 3;
const FIELDS_SHOWN = 6;

function fieldsText(row: Row): string {
  const fields = Object.entries(row).map(([name, value]) => `${name}=${showValue(value)}`);
  return [...fields.slice(0, FIELDS_SHOWN), ...(fields.length > FIELDS_SHOWN ? ['…'] : [])].join(', ');
}

function differenceText({ key, a, b }: Difference, [nameA, nameB]: readonly string[]): string {
  if (!a || !b)
    return `only in ${a ? nameA : nameB}: ${fieldsText(Object.keys(key).length > 0 ? key : ((a ?? b) as Row))}`;
  const values = Object.keys(a).map(
    (name) => `${name} ${showValue(getField(a, name))} → ${showValue(getField(b, name))}`,
  );
  return `changed ${fieldsText(key)}: ${values.join(', ')}`;
}

function detailsOf(table: TableDiff, sides: readonly string[]): string[] {
  const { missingFrom, columnsOnlyInA, columnsOnlyInB, samples, key } = table;
  if (missingFrom) return [`the table is only in ${sides[missingFrom === 'a' ? 1 : 0]}`];
  const columns = [columnsOnlyInA, columnsOnlyInB].flatMap((names, side) =>
    names.length > 0 ? `columns only in ${sides[side]}: ${names.join(', ')}` : [],
  );
  const shown = (['changed', 'onlyInA', 'onlyInB'] as const).flatMap((kind) =>
    samples.filter((one) => one.kind === kind).slice(0, SHOWN),
  );
  const keyless =
    key.length === 0 && table.onlyInA > 0 && table.onlyInB > 0 ? ['there is no key, so rows are compared whole'] : [];
  return [...columns, ...keyless, ...shown.map((one) => differenceText(one, sides))];
}

/** The tables that differ with a few of their differences, and a summary. `sides` are the words for A and B. */
export function diffText(report: DiffReport, sides: readonly string[] = ['A', 'B']): string[] {
  const { tables, same, durationMs } = report;
  const time = `in ${duration(durationMs)}`;
  if (report.equal) return [`Equal: ${counted(tables.length, 'table')} and ${counted(same, 'row')} compared ${time}`];
  const differing = tables.filter(({ equal }) => !equal);
  const header = ['table', 'same', 'changed', ...sides.map((side) => `only in ${side}`)];
  const rows = differing.map((one) => [one.table, ...[one.same, one.changed, one.onlyInA, one.onlyInB].map(digits)]);
  return [
    ...textTable(header, rows),
    '',
    ...differing.flatMap((table) => detailsOf(table, sides).map((line) => `${table.table}: ${line}`)),
    `Different: ${digits(differing.length)} of ${counted(tables.length, 'table')}, compared ${time}`,
  ];
}
