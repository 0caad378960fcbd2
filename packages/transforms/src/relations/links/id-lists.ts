import { toText } from '@rowpipe/core';

/** Lists up to this long are compared item by item, which is quicker than building a set for each row. */
const FEW_IDS = 8;

/** Ids are equal if they are written alike, such as 7 and 7n. */
function isAmong(id: unknown, ids: readonly unknown[], end = ids.length): boolean {
  for (let at = 0; at < end; at++) {
    const other = ids[at];
    if (typeof id === typeof other && typeof id !== 'object' ? id === other : toText(id) === toText(other)) return true;
  }
  return false;
}

/** Each id once. Gives the list itself if it is short and has no repeats. */
export function distinctIds(ids: unknown[]): unknown[] {
  let distinct = ids.length <= FEW_IDS;
  for (let at = 1; distinct && at < ids.length; at++) distinct = !isAmong(ids[at], ids, at);
  return distinct ? ids : [...new Map(ids.map((id) => [toText(id), id])).values()];
}

/** The ids that are neither null nor among the others. */
export function without(ids: readonly unknown[], others: readonly unknown[]): unknown[] {
  if (others.length <= FEW_IDS) return ids.filter((id) => id !== null && !isAmong(id, others));
  const known = new Set(others.map(toText));
  return ids.filter((id) => id !== null && !known.has(toText(id)));
}
