import type { Origin, Problem, Reject, Row, Transformed } from '@rowpipe/core';
import { type Key, shownKey } from './keys.ts';
import type { IfMissing, MatchOptions } from './match-options.ts';
import type { Miss } from './matcher.ts';

export const problemOf = (miss: Miss, field: string, key: Key): Problem => ({
  ...miss.problem,
  field,
  value: shownKey(key),
});

/** Whether a miss rejects its row, as opposed to being created, skipped or taken for null. */
export const rejectsRow = (
  { missing }: Miss,
  { createIfMissing, ifMissing = 'reject' }: Partial<MatchOptions>,
): boolean => !missing || (!createIfMissing && ifMissing === 'reject');

/** A step's output, as it is put together. */
export class Outcome implements Transformed {
  readonly rows: Row[] = [];
  readonly origins: Origin[] = [];
  readonly rejects: Reject[] = [];
  readonly skipped: Origin[] = [];

  pass(row: Row, origin: Origin): void {
    this.rows.push(row);
    this.origins.push(origin);
  }

  /** Rejects or skips a row for a miss. Gives false if the row is to go on with a null instead. */
  drops(row: Row, origin: Origin, miss: Miss, field: string, key: Key, ifMissing: IfMissing = 'reject'): boolean {
    if (miss.missing && ifMissing === 'null') return false;
    if (miss.missing && ifMissing === 'skip') this.skipped.push(origin);
    else this.rejects.push({ origin, row, problems: [problemOf(miss, field, key)] });
    return true;
  }
}
