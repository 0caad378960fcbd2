import type { Reader, Reject, RunContext } from '@rowpipe/core';

/** How far a job has come. A stored format; a job that goes by a column has no `files`, and the other way round. */
export interface Progress {
  /** The greatest value that was saved, as the source gave it. */
  readonly value?: unknown;
  /** What the reader called its source, where the job's name does not say. */
  readonly source?: string;
  /** For a job without a key: hashes of the saved rows that the next run will be given again. */
  readonly seen?: readonly string[];
  /** The version of each file that was read, by its name. */
  readonly files?: Readonly<Record<string, string>>;
}

/** Narrows a source to what is new, and works out the next run's start. */
export interface Tracker {
  /** How many rows its reader has passed on. */
  readonly rows: number;
  watch(reader: Reader<unknown>): Reader<unknown>;
  noteRejects(rejects: readonly Reject[]): void;
  /** Called when every row that it passed on has been saved or rejected. */
  next(notice: RunContext['notice']): Progress;
}

/** Says that a job without a key has moved past rejected rows. Reading them again would repeat the saved ones. */
export function notePassedOver(notice: RunContext['notice'], count: number): void {
  const message = `later runs will not read the ${count} rejected rows again; import the corrected rejects, or set key`;
  notice(message, undefined, { code: 'REJECTS_PASSED_OVER', facts: { count, options: ['key'] } });
}
