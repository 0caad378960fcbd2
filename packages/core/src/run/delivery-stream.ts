import { Writable } from 'node:stream';
import type { Parcel } from './parcel.ts';

/** Roughly the most memory that joined parcels may take. */
const MOST_BYTES = 16_000_000;

/** Judged by the first row. */
function bytesOf({ rows }: Parcel): number {
  let bytes = 0;
  for (const value of Object.values(rows[0] ?? {})) bytes += 32 + (Object(value).length ?? 0);
  return bytes * rows.length;
}

const isJoinable = ({ read, failure }: Parcel): boolean => read > 0 && !failure;

function join(parcels: readonly Parcel[]): Parcel {
  if (parcels.length === 1) return parcels[0];
  const all = <T>(list: (parcel: Parcel) => readonly T[]): T[] => ([] as T[]).concat(...parcels.map(list));
  const sum = (count: (parcel: Parcel) => number): number => parcels.reduce((total, one) => total + count(one), 0);
  return {
    first: parcels[0].first,
    read: sum(({ read }) => read),
    merged: sum(({ merged }) => merged),
    rows: all(({ rows }) => rows),
    origins: all(({ origins }) => origins),
    rejects: all(({ rejects }) => rejects),
    skipped: all(({ skipped }) => skipped),
  };
}

/**
 * The last stream of a run. Where each delivery waits for a server, the parcels that arrive meanwhile are joined and
 * delivered as one, up to `mostJoined()` of them. `deliver` is told how many they were.
 */
export function deliveryStream(
  deliver: (parcel: Parcel, count: number) => Promise<void>,
  mostJoined: () => number,
): Writable {
  const waiting: Parcel[] = [];
  let bytes = 0;
  let working: Promise<void> | undefined;
  let resume: (() => void) | undefined;
  const askForMore = (): void => {
    const done = resume;
    resume = undefined;
    done?.();
  };
  const work = async (): Promise<void> => {
    while (waiting.length > 0 && !stream.destroyed) {
      const most = mostJoined();
      let count = 1;
      while (count < Math.min(most, waiting.length) && isJoinable(waiting[0]) && isJoinable(waiting[count])) count++;
      const delivered = deliver(join(waiting.splice(0, count)), count);
      bytes = 0;
      if (most > 1) queueMicrotask(askForMore);
      await delivered;
    }
    working = undefined;
    askForMore();
  };
  const stream: Writable = new Writable({
    objectMode: true,
    highWaterMark: 1,
    write(parcel: Parcel, _encoding, done) {
      const most = mostJoined();
      waiting.push(parcel);
      if (most > 1) bytes += bytesOf(parcel);
      if (waiting.length < most && bytes < MOST_BYTES) queueMicrotask(done);
      else resume = done;
      working ??= work().catch((error) => void stream.destroy(error));
    },
    final: (done) => void Promise.resolve(working).then(() => done()),
  });
  return stream;
}
