/** The segment that stands for each item of a list. */
export const LOOP = '*';

/** The segments of `a.b.c`. A backslash before a dot makes it part of a name. */
export function splitPath(path: string): string[] {
  return path.split(/(?<!\\)\./).map((segment) => segment.replaceAll('\\.', '.'));
}

export function loopsIn(segments: readonly string[]): number {
  return segments.filter((segment) => segment === LOOP).length;
}
