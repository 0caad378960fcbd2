import { pack, type Row, RowpipeError } from '@rowpipe/core';
import type { SqlSaverOptions } from '@rowpipe/savers/sql';
import { sentColumns } from './fetched-table.ts';
import { type MergeContext, save } from './merge-context.ts';
import type { RowFile } from './row-file.ts';
import type { TableWrite } from './write-order.ts';

const CYCLE_HINT = 'Rows that need each other can be written only if one of their foreign keys may be null.';

/** Rows that the database refused, and that may pass once others are written. */
interface Leftover {
  readonly turn: TableWrite;
  readonly rows: RowFile;
  readonly reason?: RowpipeError;
}

async function write(
  context: MergeContext,
  { turn, rows, reason: earlier }: Leftover,
  mayPassLater: boolean,
): Promise<Leftover | undefined> {
  const { name, target, schema, key, late } = turn;
  const waiting = sentColumns(turn, late);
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
  return reason && { turn, rows: refused, reason };
}

/**
 * Inserts and updates the changed rows, but for their late columns. Where the schema does not tell a safe order,
 * refused rows are tried again for as long as each round gets some in.
 */
export async function writeRows(context: MergeContext, turns: readonly TableWrite[]): Promise<void> {
  const sizeOf = (all: readonly Leftover[]): number => all.reduce((sum, { rows }) => sum + rows.count, 0);
  let left: Leftover[] = turns
    .map((turn) => ({ turn, rows: turn.changed }))
    .filter(({ turn, rows }) => rows.count > 0 || turn.key.length === 0);
  for (let round = 0; left.length > 0; round++) {
    const next: Leftover[] = [];
    for (const one of left) {
      const mayPassLater = next.length > 0 || one.turn.inRequiredCycle || one.turn.local.hasOtherUnique;
      const rest = await write(context, one, mayPassLater);
      if (one.reason) await one.rows.close();
      if (rest) next.push(rest);
    }
    const [{ turn, reason } = left[0]] = next;
    if (round > 0 && reason && sizeOf(next) === sizeOf(left)) {
      throw turn.inRequiredCycle
        ? new RowpipeError(reason.code, reason.message, { hint: CYCLE_HINT, problems: reason.problems })
        : reason;
    }
    left = next;
  }
}

export async function writeLateColumns(context: MergeContext, turn: TableWrite): Promise<void> {
  const { name, target, key, late, changed } = turn;
  if (late.length === 0 || changed.count === 0) return;
  await save(context, changed.reader(name, sentColumns(turn, [...key, ...late])), target, { key, updateOnly: true });
}
