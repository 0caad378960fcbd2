import {
  addCounts,
  errorOfReject,
  type FieldFormats,
  type Notice,
  noCounts,
  type Problem,
  type Reject,
  RowpipeError,
  type RunOptions,
} from '@rowpipe/core';
import { type ChunkJob, restoreRejects } from '../messages/chunk-format.ts';
import type { Finished } from './dispatcher.ts';

const MOST_NOTICES = 100;
const MOST_LINES = 20;

/** Adds up the chunks of one run, in source order, and holds their rejects against `maxErrors`. */
export class Accounts {
  counts = noCounts();
  fieldFormats: FieldFormats;
  readonly #maxErrors: RunOptions['maxErrors'];
  readonly #limit: number;
  readonly #trace: (problem: Problem) => Problem;
  readonly #notices = new Map<string, Notice>();
  #errors = 0;
  #first: Reject | undefined;

  constructor({ maxErrors, rejects, fieldFormats = {} }: RunOptions, trace: (problem: Problem) => Problem) {
    this.#maxErrors = maxErrors;
    this.#trace = trace;
    this.fieldFormats = fieldFormats;
    if (typeof maxErrors === 'number') this.#limit = maxErrors;
    else this.#limit = maxErrors || rejects ? Number.POSITIVE_INFINITY : 0;
  }

  get errorsLeft(): ChunkJob['errorsLeft'] {
    return Number.isFinite(this.#limit) ? this.#limit - this.#errors : null;
  }

  get notices(): Notice[] {
    return [...this.#notices.values()];
  }

  /** Gives the chunk's rejects. */
  add({ chunk, result, undone }: Finished): Reject[] {
    this.counts = addCounts(addCounts(this.counts, chunk.counts), result.counts);
    if (!undone) this.fieldFormats = { ...this.fieldFormats, ...result.fieldFormats };
    // A notice without lines is about the run, and each chunk repeats it.
    for (const notice of result.notices) {
      if (notice.lines.length > 0 || !this.#notices.has(notice.message)) this.notice(notice);
    }
    return restoreRejects(result.rejects).map(({ origin, problems }) => {
      // The history tells a row that could not be read by the very object that the reader gave.
      const own = chunk.rejected.get(origin.record);
      const reject = own ? { origin: own, problems } : { origin, problems: problems.map(this.#trace) };
      if (problems[0]?.code === 'CHUNK_ROLLED_BACK') return reject;
      this.#errors++;
      this.#first ??= reject;
      return reject;
    });
  }

  notice(given: Notice): void {
    const fits = this.#notices.has(given.message) || this.#notices.size < MOST_NOTICES;
    const notice = fits ? given : { message: 'further notices', code: 'FURTHER_NOTICES' };
    const known = this.#notices.get(notice.message) ?? { count: 0, lines: [] };
    const lines = [...known.lines, ...given.lines].slice(0, MOST_LINES);
    this.#notices.set(notice.message, { ...notice, count: known.count + given.count, lines });
  }

  /** The error that ends a run with too many rejects. A percentage is judged only `atEnd`. */
  verdict(atEnd: boolean): RowpipeError | undefined {
    const [maxErrors, errors, { read }] = [this.#maxErrors, this.#errors, this.counts];
    const overShare = atEnd && typeof maxErrors === 'string' && errors * 100 > Number.parseFloat(maxErrors) * read;
    if (!this.#first || (errors <= this.#limit && !overShare)) return undefined;
    if (this.#limit === 0) return errorOfReject(this.#first, 'To go on past bad rows, set rejects or maxErrors.');
    const cause = errorOfReject(this.#first);
    const message = `${overShare ? `${errors} of ${read}` : errors} rows were rejected, and maxErrors is ${maxErrors}`;
    return new RowpipeError('TOO_MANY_ERRORS', message, { hint: `The first: ${cause.message}`, cause });
  }
}
