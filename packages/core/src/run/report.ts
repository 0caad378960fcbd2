import type { Facts, Origin, Row } from '../contracts/batch.ts';
import type { FieldFormats } from '../contracts/field-formats.ts';

export interface Counts {
  read: number;
  inserted: number;
  updated: number;
  unchanged: number;
  skipped: number;
  rejected: number;
  /** Stored rows that were removed, which are no part of `read`. */
  deleted: number;
}

/** Something that the run decided or tolerated, such as a detected encoding or a padded row. */
export interface Notice {
  readonly message: string;
  /** A stable name, such as `ENCODING_DETECTED`. Every notice of rowpipe's own has one. */
  readonly code?: string;
  readonly facts?: Facts;
  /** How often it happened. */
  readonly count: number;
  /** The first lines on which it did. */
  readonly lines: readonly number[];
}

/** A notice for a report that no run's `notice` can reach. */
export function noticeOf(code: string, message: string, facts?: Facts): Notice {
  return { message, code, ...(facts && { facts }), count: 1, lines: [] };
}

/** One change that a dry run would have made. */
export interface Change {
  readonly action: 'insert' | 'update' | 'delete';
  /** The source line, or the record number where the source has no lines. */
  readonly line?: number;
  /** The row's position in the source, from 1. Only in a run with `onChange`. */
  readonly record?: number;
  readonly key?: Row;
  /** The stored values: all for a delete, those that differ for an update. */
  readonly before?: Row;
  /** The new values: all for an insert, those that differ for an update. */
  readonly after?: Row;
}

/** Where no step multiplies rows, a completed run has read = inserted + updated + unchanged + skipped + rejected. */
export interface Report extends Readonly<Counts> {
  /** `unknown`: the connection was lost during a commit, whose rows are left out of the counts. */
  readonly status: 'completed' | 'failed' | 'cancelled' | 'unknown';
  readonly notices: readonly Notice[];
  readonly durationMs: number;
  /** The number and date formats that the saver inferred or was given, if there are any. */
  readonly fieldFormats?: FieldFormats;
  /** Only in a dry run: up to ten changes of each action. */
  readonly changes?: readonly Change[];
}

/** The counts so far, whether committed or not. */
export interface Progress extends Readonly<Counts> {
  /** How much of the source has been read, from 0 to 1, where its size is known. */
  readonly fraction: number | undefined;
  /** In a copy of several tables: the one that has moved on, and how many of its rows have been read. */
  readonly table?: { readonly name: string; readonly read: number };
  readonly durationMs: number;
}

export const CHANGES_SAMPLED = 10;
/** A saver reports its deletions all at once, so their number bounds its memory. */
const MOST_DELETES_REPORTED = 10_000;

type ChangeContext = { readonly dryRun: boolean; readonly allChanges?: boolean };

/** How many changes of one action a saver should report. */
export function changesWanted({ dryRun, allChanges }: ChangeContext, action: Change['action']): number {
  if (!dryRun) return 0;
  if (!allChanges) return CHANGES_SAMPLED;
  return action === 'delete' ? MOST_DELETES_REPORTED : Number.POSITIVE_INFINITY;
}

/** The part of a change that says which source row made it. */
export function changePosition(
  { allChanges }: ChangeContext,
  { line, record }: Origin,
): Pick<Change, 'line' | 'record'> {
  return allChanges ? { line: line ?? record, record } : { line: line ?? record };
}

export function noCounts(): Counts {
  return { read: 0, inserted: 0, updated: 0, unchanged: 0, skipped: 0, rejected: 0, deleted: 0 };
}

export function addCounts(a: Readonly<Counts>, b: Readonly<Counts>): Counts {
  const sum = noCounts();
  for (const name of Object.keys(sum) as (keyof Counts)[]) sum[name] = a[name] + b[name];
  return sum;
}

/** To be spread into a report, which has `fieldFormats` only if there are any. */
export function reportedFormats(fieldFormats: FieldFormats = {}): Pick<Report, 'fieldFormats'> {
  return Object.keys(fieldFormats).length > 0 ? { fieldFormats } : {};
}
