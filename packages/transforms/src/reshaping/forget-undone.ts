import type { Origin, RunContext, Step } from '@rowpipe/core';
import type { SeenKeys } from './seen-keys.ts';

export interface Forgetting {
  /** To be spread into the step. */
  readonly members: Pick<Step, 'remembers' | 'settle' | 'committed' | 'rolledBack'>;
  /** Call it with the rows that the step lets through. */
  passed(origins: readonly Origin[]): void;
}

/** Makes a step forget the keys of a chunk that was undone, so that a later row with one of them is no repeat. */
export function forgetUndone(sets: readonly SeenKeys[], { transaction }: RunContext): Forgetting {
  let sizes = sets.map(() => 0);
  let uncommitted: Origin[] = [];
  const committed = (): void => {
    sizes = sets.map(({ size }) => size);
    uncommitted = [];
  };
  const rolledBack = (): void => {
    for (const [at, set] of sets.entries()) set.truncate(sizes[at]);
    uncommitted = [];
  };
  const members = { remembers: sets.length > 0, committed, rolledBack };
  if (transaction !== 'chunk' || !members.remembers) return { members, passed: () => {} };
  return {
    members: {
      ...members,
      // Having this puts the step in lockstep. A file is never given a bad chunk, so `rolledBack` would not be called.
      settle: ({ saved, dropped }) => {
        if (saved.size === 0 && uncommitted.some(({ record }) => !dropped.has(record))) rolledBack();
      },
    },
    passed: (origins) => {
      uncommitted = uncommitted.concat(origins);
    },
  };
}
