import type { CopiedTable, CopyReport } from '@rowpipe/jobs/copy-tables';
import { textTable } from './text-table.ts';
import { digits, duration } from './wording.ts';

const COUNTS = ['read', 'inserted', 'updated', 'unchanged', 'skipped', 'rejected', 'deleted'] as const;

const nameOf = ({ name, target }: CopiedTable): string => (name === target ? name : `${name} → ${target}`);

/** A line for each table of a copy of several. After a failure it says what the target holds of each. */
export function tablesText({ tables, status }: CopyReport): string[] {
  if (!tables) return [];
  const counts = COUNTS.filter((count) => count === 'read' || tables.some((table) => table[count] > 0));
  const last = (table: CopiedTable): string => (status === 'completed' ? duration(table.durationMs) : table.status);
  const rows = tables.map((table) => [
    nameOf(table),
    table.action,
    ...counts.map((count) => digits(table[count])),
    last(table),
  ]);
  return textTable(['table', 'action', ...counts, status === 'completed' ? 'time' : 'state'], rows);
}

/** The plan of a dry run, as a script: the tables in their order as comments, and then the statements. */
export function planText({ tables = [], ddl = [] }: CopyReport): string[] {
  return [
    ...tables.map((table, at) => `-- ${at + 1}. ${table.action} ${nameOf(table)}`),
    ...ddl.flatMap((statement) => `\n${statement};`.split('\n')),
  ];
}
