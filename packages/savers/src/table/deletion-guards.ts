import { RowpipeError, type SaveContext } from '@rowpipe/core';
import type { TableRules } from './table-options.ts';

/** A saver in one of the modes that delete: `overwrite`, `sync` and `prune`. */
export interface Deleter {
  readonly table: string;
  readonly rules: TableRules;
  readonly context: SaveContext;
}

/** What the saver has seen of its source by the end of the run. */
export interface SourceTally {
  /** Rows that the saver took. */
  readonly accepted: number;
  /** Rows that were rejected or dropped, whose stored version is to stay. */
  readonly rejected: number;
  /** No step stopped the reading early. */
  readonly complete: boolean;
}

/** Fails the run if its source is no safe ground for deleting: it is empty, all bad, or was not read to its end. */
export function checkSafeToDelete({ table, rules, context }: Deleter, tally: SourceTally): void {
  const { mode, prunes, allowEmpty } = rules;
  const refuse = (message: string, hint: string): never => {
    throw new RowpipeError('UNSAFE_OPERATION', message, { source: context.shape.source, hint });
  };
  if (prunes && !tally.complete)
    refuse(`the mode ${mode} needs the whole source, and a step stopped the reading`, 'Leave out slice.');
  if (tally.accepted > 0) return;
  // `sync` and `prune` keep the stored version of every rejected row, so there it is as good as an accepted one.
  if (tally.rejected > 0 && !prunes)
    refuse(`every row was rejected, so the mode ${mode} would empty ${table}`, 'Mend the source.');
  if (tally.rejected === 0 && !allowEmpty)
    refuse(`there are no rows to keep, so the mode ${mode} would empty ${table}`, 'Set allowEmpty if that is meant.');
}

/** `sync` and `prune` delete nothing if a row's key is unknown, since any stored row might be that row's. */
export function noteNothingDeleted({ table, context }: Deleter): void {
  context.notice(
    `nothing was deleted from ${table}, because the key of a row is not known: it was rejected, or a trigger changed it`,
    undefined,
    { code: 'NOTHING_DELETED', facts: { table } },
  );
}

/** `overwrite` replaces all or nothing, so that a failed run cannot leave the table half empty. */
export function noteOneTransaction({ transaction = 'run', notice }: SaveContext): void {
  if (transaction === 'run') return;
  notice(`the mode overwrite runs in one transaction, not with transaction '${transaction}'`, undefined, {
    code: 'OVERWRITE_IN_ONE_TRANSACTION',
    facts: { transaction },
  });
}

/** What became of the stored versions of rejected rows under `overwrite`. */
export interface Restored {
  readonly kept: number;
  /** How many a constraint forbids beside the new rows. */
  readonly violating: number;
  /** Whether a rejected row had no usable key. */
  readonly keyUnknown: boolean;
}

/** For an `overwrite` that had rejects. `restored` is missing if it had no key to find their stored versions by. */
export function noteRestored({ notice }: SaveContext, table: string, restored: Restored | undefined): void {
  const removed = (what: string, facts: { cause: string; count?: number }): void =>
    notice(`${table}: overwrite removed the stored version of ${what}; the mode 'sync' keeps such rows`, undefined, {
      code: 'REJECTED_ROWS_REMOVED',
      facts: { table, ...facts },
    });
  if (!restored) {
    removed('any rejected row', { cause: 'no key' });
    return;
  }
  const { kept, violating, keyUnknown } = restored;
  if (kept > 0)
    notice(`${table}: overwrite kept the stored version of ${kept} of the rejected rows`, undefined, {
      code: 'REJECTED_ROWS_KEPT',
      facts: { table, count: kept },
    });
  if (keyUnknown) removed('any rejected row whose key is not known', { cause: 'unknown key' });
  if (violating > 0)
    removed(`${violating} of the rejected rows, which a constraint forbids beside the new rows`, {
      cause: 'constraint',
      count: violating,
    });
}
