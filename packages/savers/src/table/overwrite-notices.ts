import type { RunContext } from '@rowpipe/core';

/** What became of the stored rows that rejected ones stand for, under `overwrite`. */
export interface Keeping {
  readonly kept: number;
  /** How many the target would not take back. */
  readonly refused: number;
  /** Whether a rejected row had a key that cannot be told. */
  readonly unknown: boolean;
}

/** For a run that had rejects and replaced stored rows. Without `keeping`, nothing told which rows to keep. */
export function noteKeeping({ notice }: RunContext, name: string, keeping: Keeping | undefined): void {
  const removed = (what: string): void => notice(`${name}: overwrite removed ${what}; the mode 'sync' keeps such rows`);
  if (!keeping) removed('the stored version of any rejected row');
  if (keeping?.kept) notice(`${name}: overwrite kept the stored version of ${keeping.kept} of the rejected rows`);
  if (keeping?.unknown) removed('the stored version of any rejected row whose key is not known');
  if (keeping?.refused)
    removed(
      `the stored version of ${keeping.refused} of the rejected rows, which a constraint forbids beside the new rows`,
    );
}
