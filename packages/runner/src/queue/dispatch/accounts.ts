import {
  addCounts,
  type FieldFormats,
  Notices,
  noCounts,
  type Problem,
  type Reject,
  RejectLog,
  type RunOptions,
} from '@rowpipe/core';
import { restoreRejects } from '../messages/chunk-format.ts';
import type { Finished } from './dispatcher.ts';

/** Adds up the chunks of one run, in source order. */
export class Accounts {
  counts = noCounts();
  fieldFormats: FieldFormats;
  readonly notices = new Notices();
  /** Holds the rejects against `maxErrors`. */
  readonly log: RejectLog;
  readonly #trace: (problem: Problem) => Problem;

  constructor(options: RunOptions, trace: (problem: Problem) => Problem) {
    this.log = new RejectLog(options);
    this.#trace = trace;
    this.fieldFormats = options.fieldFormats ?? {};
  }

  /** Gives the chunk's rejects. */
  add({ chunk, result, undone }: Finished): Reject[] {
    this.counts = addCounts(addCounts(this.counts, chunk.counts), result.counts);
    if (!undone) this.fieldFormats = { ...this.fieldFormats, ...result.fieldFormats };
    for (const notice of result.notices) {
      // A notice without lines is about the run, and each chunk repeats it.
      const isRepeated =
        notice.lines.length === 0 && this.notices.list().some(({ message }) => message === notice.message);
      if (!isRepeated) this.notices.merge(notice);
    }
    const rejects = restoreRejects(result.rejects).map(({ origin, problems }) => {
      // The history recognises an unreadable row by the identity of the object that the reader gave.
      const own = chunk.rejected.get(origin.record);
      return own ? { origin: own, problems } : { origin, problems: problems.map(this.#trace) };
    });
    this.log.admit(rejects);
    return rejects;
  }
}
