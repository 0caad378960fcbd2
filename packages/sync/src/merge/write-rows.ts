import { pack, type Row, RowpipeError } from '@rowpipe/core';
import type { SqlSaverOptions } from '@rowpipe/savers/sql';
import { sentColumns } from './fetched-table.ts';
import { type MergeContext, save } from './merge-context.ts';
import type { RowFile } from './row-file.ts';
import type { TableWrite } from './write-order.ts';

const CYCLE_HINT = 'Rows that need each other can be written only if one of their foreign keys may be null.';

/** Rows that the database refused, and that may pass once others are written. */
interface Leftover {
  readonly table: TableWrite;
  readonly rows: RowFile;
  readonly reason?: RowpipeError;
}

async function write(
  context: MergeContext,
  { table, rows, reason: earlier }: Leftover,
  mayPassLater: boolean,
): Promise<Leftover | undefined> {
  const { name, target, schema, key, late } = table;
  const waiting = sentColumns(table, late);
  const columns = schema.columns.filter((column) => !waiting.includes(column));
  const keyless: SqlSaverOptions = earlier ? {} : { mode: 'overwrite', allowEmpty: true };
  const options: SqlSaverOptions = key.length > 0 ? { mode: 'update', key } : keyless;
  const refused = context.newFile();
  let reason: RowpipeError | undefined;
  const putAside = (row: Row, error: RowpipeError): Promise<void> => {
    reason ??= error;
    return refused.add([row], pack(row).length);
  };
  await save(context, rows.reader(name, columns), target, options, mayPassLater ? putAside : undefined);
  return reason && { table, rows: refused, reason };
}

/**
 * Inserts and updates the changed rows, except for their late columns. Where the schema shows no safe order,
 * refused rows are tried again for as long as each round gets some in.
 */
export async function writeRows(context: MergeContext, tables: readonly TableWrite[]): Promise<void> {
  const sizeOf = (all: readonly Leftover[]): number => all.reduce((sum, { rows }) => sum + rows.count, 0);
  let left: Leftover[] = tables
    .map((table) => ({ table, rows: table.changed }))
    .filter(({ table, rows }) => rows.count > 0 || table.key.length === 0);
  for (let round = 0; left.length > 0; round++) {
    const next: Leftover[] = [];
    for (const one of left) {
      const mayPassLater = next.length > 0 || one.table.inRequiredCycle || one.table.local.hasOtherUnique;
      const rest = await write(context, one, mayPassLater);
      if (one.reason) await one.rows.close();
      if (rest) next.push(rest);
    }
    const [{ table, reason } = left[0]] = next;
    if (round > 0 && reason && sizeOf(next) === sizeOf(left)) {
      throw table.inRequiredCycle
        ? new RowpipeError(reason.code, reason.message, { hint: CYCLE_HINT, problems: reason.problems })
        : reason;
    }
    left = next;
  }
}

export async function writeLateColumns(context: MergeContext, table: TableWrite): Promise<void> {
  const { name, target, key, late, changed } = table;
  if (late.length === 0 || changed.count === 0) return;
  await save(context, changed.reader(name, sentColumns(table, [...key, ...late])), target, { key, updateOnly: true });
}
