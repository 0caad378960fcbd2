import { isPlainObject, redact } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import type { TableOptions } from '@rowpipe/savers/table';
import { isPure } from '@rowpipe/transforms/converters';
import { storedText } from './stored-text.ts';

/** What identifies a job, and what must stay the same for a run to resume it. */
export interface ResumableJob {
  /** The target, which keeps the checkpoint. */
  readonly database: Database;
  /** Runs with the same name are the same job, such as `the copy of /data/feed.csv to products`. */
  readonly name: string;
  /** Without one, the source is recognised by its rows. */
  readonly fingerprint: string | undefined;
  /** The options that must not change between runs, by name. */
  readonly settings: Readonly<Record<string, unknown>>;
  /** How its table is saved. */
  readonly saving: Pick<TableOptions, 'key' | 'mode' | 'onDuplicate'>;
}

/** What can be compared of an option between processes: a function by its text, and a connection not at all. */
function comparable(value: unknown, outer: readonly unknown[] = []): unknown {
  if (outer.includes(value)) return null;
  const inner = (item: unknown): unknown => comparable(item, [...outer, value]);
  if (Array.isArray(value)) return value.map(inner);
  if (typeof value === 'function' || value instanceof RegExp) return String(value);
  if (!isPlainObject(value)) return typeof value === 'object' && !(value instanceof Date) ? null : value;
  // The text of a built-in converter's functions differs from one release, or bundler, to the next.
  const isLeftOut = (part: unknown): boolean => part === undefined || (typeof part === 'function' && isPure(value));
  const given = Object.keys(value).filter((name) => !isLeftOut(value[name]));
  return given.sort().map((name) => [name, inner(value[name])]);
}

export async function hashOf(value: unknown): Promise<string> {
  const text = redact(storedText(comparable(value)));
  return (await import('node:crypto')).createHash('sha256').update(text).digest('hex').slice(0, 32);
}

export async function hashSettings(settings: ResumableJob['settings']): Promise<Record<string, string>> {
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return Object.fromEntries(await Promise.all(given.map(async ([name, value]) => [name, await hashOf(value)])));
}

/** Whether a table saver with these options leaves a row as it is when it gets it again. */
export function isRepeatable({ key, mode = 'append', onDuplicate }: ResumableJob['saving']): boolean {
  return mode === 'overwrite' || ((key !== undefined || mode !== 'append') && onDuplicate !== 'fail');
}
