import type { Reader, Reject } from '@rowpipe/core';

/** The raw rows that a reader could not read. Their fields may be shifted or cut, whatever a step makes of them. */
const unreadable = new WeakSet<object>();

export function markUnreadable(raw: unknown): void {
  if (typeof raw === 'object' && raw !== null) unreadable.add(raw);
}

export function isUnreadable({ origin, problems }: Reject): boolean {
  return unreadable.has(origin.raw) || problems.some(({ code }) => code === 'MALFORMED_INPUT');
}

/** A reject does not say which stage refused it, so this notes the ones that the reader did. */
export function notingUnreadable<T>(reader: Reader<T>): Reader<T> {
  return {
    async *read(context) {
      for await (const batch of reader.read(context)) {
        for (const index of batch.problems?.keys() ?? []) markUnreadable(batch.rows[index]);
        yield batch;
      }
    },
  };
}
