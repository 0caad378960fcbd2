import { bisect, type Problem } from '@rowpipe/core';
import { isRowError, type Session } from './session.ts';

/** Writes all the items that the database takes, each attempt behind a savepoint, and rejects the others one by one. */
export function bisectWrites<T>(
  session: Session,
  items: readonly T[],
  write: (items: T[]) => Promise<unknown>,
  reject: (item: T, problems: readonly Problem[]) => unknown,
): Promise<void> {
  return bisect(items, {
    attempt: (part) => session.attempt(() => write(part)),
    isItemError: isRowError,
    reject: (item, { problems }) => reject(item, problems),
  });
}
