import type { Problem } from '@rowpipe/core';
import { RowError, type Session } from '@rowpipe/databases/contracts';

/** Runs a write behind a savepoint, and gives the database's refusal instead of throwing it. */
export async function tryWrite<T>(session: Session, write: () => Promise<T>): Promise<T | RowError> {
  try {
    return await session.attempt(write);
  } catch (error) {
    if (error instanceof RowError) return error;
    throw error;
  }
}

export function halves<T>(items: readonly T[]): T[][] {
  const middle = Math.ceil(items.length / 2);
  return [items.slice(0, middle), items.slice(middle)];
}

/** Writes all the items that the database takes, and finds the others by halving. */
export async function sift<T>(
  session: Session,
  items: readonly T[],
  write: (items: readonly T[]) => Promise<unknown>,
  refused: (item: T, problems: readonly Problem[]) => void,
): Promise<void> {
  if (items.length === 0) return;
  const result = await tryWrite(session, () => write(items));
  if (!(result instanceof RowError)) return;
  if (items.length === 1) return refused(items[0], result.problems);
  for (const half of halves(items)) await sift(session, half, write, refused);
}
