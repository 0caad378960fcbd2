import { getField, isInheritedName, isScalar, type Row, rejectRow } from '@rowpipe/core';
import type { NameMatcher } from './name-matcher.ts';
import { LOOP } from './split-path.ts';

export type Read<From = unknown> = (from: From) => unknown;

export function fieldReader(name: string): Read<Row> {
  return isInheritedName(name) ? (row) => getField(row, name) : (row) => row[name];
}

/** Reads a path from an object, trying the longest key first, and exact names before loose ones. */
function objectReader(
  segments: readonly string[],
  rests: readonly Read[],
  matcher: NameMatcher,
  onKey?: OnKey,
): Read<Row> {
  const loop = segments.indexOf(LOOP, 1);
  const ways = segments
    .slice(0, loop < 0 ? undefined : loop)
    .map((_, at) => {
      const name = segments.slice(0, at + 1).join('.');
      return { name, exact: fieldReader(name), loose: matcher.keyFinder(name), rest: rests[at] };
    })
    .reverse();
  return (object) => {
    for (const { exact, rest } of ways) {
      const value = exact(object);
      if (value !== undefined) return rest(value);
    }
    for (const { name, loose, rest } of ways) {
      const key = loose(object);
      if (key === undefined) continue;
      onKey?.(name, key);
      return rest(object[key]);
    }
    return undefined;
  };
}

type OnKey = (name: string, key: string) => void;

/** XML gives a list only where an element repeats, so one value and a list of one are read alike. */
function segmentReader(segments: readonly string[], rests: readonly Read[], matcher: NameMatcher): Read {
  const [segment] = segments;
  const [rest] = rests;
  if (segment === LOOP) return (value) => (Array.isArray(value) ? value.map((item) => rest(item)) : [rest(value)]);
  const fromObject = objectReader(segments, rests, matcher);
  const index = /^\d+$/.test(segment) ? Number(segment) : undefined;
  const read: Read = (value) => {
    if (!Array.isArray(value)) {
      const found = isScalar(value) ? undefined : fromObject(value as Row);
      return found === undefined && index === 0 ? rest(value) : found;
    }
    if (index !== undefined) return rest(value[index]);
    if (value.length > 1) {
      const reason = `is in a list of ${value.length}; put * or a position before "${segment}"`;
      throw rejectRow(reason, { reasonCode: 'NOT_A_SINGLE_VALUE', facts: { count: value.length } });
    }
    return read(value[0]);
  };
  return read;
}

/** The readers of what follows each segment. A null on the way is the result. */
function restReaders(segments: readonly string[], matcher: NameMatcher): Read[] {
  const rests: Read[] = [(value) => value];
  for (let at = segments.length - 1; at > 0; at--) {
    const read = segmentReader(segments.slice(at), [...rests], matcher);
    rests.unshift((value) => (value === undefined || value === null ? value : read(value)));
  }
  return rests;
}

/** Reads a path from the value of a known column. */
export function nestedReader(segments: readonly string[], matcher: NameMatcher): Read {
  return restReaders(['', ...segments], matcher)[0];
}

/** Reads a path from a row whose columns are not known. `onKey` is called with a key that matched loosely. */
export function rowReader(segments: readonly string[], matcher: NameMatcher, onKey: OnKey): Read<Row> {
  return objectReader(segments, restReaders(segments, matcher), matcher, onKey);
}
