import type { Reject, Row } from '../contracts/batch.ts';
import type { Saved } from '../contracts/saver.ts';
import { errorOfReject } from '../errors/problems.ts';
import { RowpipeError, toRowpipeError } from '../errors/rowpipe-error.ts';
import type { Outlet } from './outlet.ts';
import { byRecord } from './parcel.ts';
import { onePerSourceRow, rowOfReject } from './reject-fields.ts';
import type { QueryOptions } from './run-options.ts';

/** Bounds the memory of rejects that wait for their turn. */
const MOST_UNPUBLISHED = 50_000;

const isError = (reject: Reject): boolean => reject.problems[0]?.code !== 'CHUNK_ROLLED_BACK';

/** Takes a run's rejects: passes them to the user, and holds them against `maxErrors`. */
export class RejectLog {
  /** The rejects that count towards the limit. */
  errors = 0;
  outlet: Outlet<Row> | undefined;
  readonly #options: QueryOptions;
  readonly #limit: number;
  readonly #unpublished: Reject[] = [];
  #first: Reject | undefined;

  constructor(options: QueryOptions) {
    const { maxErrors, rejects } = options;
    this.#options = options;
    if (typeof maxErrors === 'number') this.#limit = maxErrors;
    else this.#limit = maxErrors || rejects ? Number.POSITIVE_INFINITY : 0;
  }

  /** Negative once the limit is passed. */
  get left(): number {
    return this.#limit - this.errors;
  }

  /** The rejects, in order, up to the one that passes the limit. */
  admit(rejects: readonly Reject[]): Reject[] {
    const admitted: Reject[] = [];
    for (const reject of rejects) {
      if (this.left < 0) break;
      admitted.push(reject);
      if (!isError(reject)) continue;
      this.#first ??= reject;
      this.errors++;
    }
    return admitted;
  }

  /**
   * Passes rejects to the user. While a step holds `earlier` rows back they wait, since corrected rejects give what
   * their source would have only if they are in its order.
   */
  async publish(rejects: readonly Reject[], earlier: boolean): Promise<void> {
    for (const reject of rejects) this.#unpublished.push(reject);
    if (this.#unpublished.length === 0 || (earlier && this.#unpublished.length < MOST_UNPUBLISHED)) return;
    const sorted = this.#unpublished.splice(0).sort(byRecord);
    await this.#announce(sorted);
    await this.write(sorted);
  }

  async #announce(rejects: readonly Reject[]): Promise<void> {
    const { onReject } = this.#options;
    if (!onReject) return;
    try {
      for (const { origin, problems } of rejects) {
        await onReject({
          origin,
          problems: problems.map((problem) => ({ ...problem, code: problem.code ?? 'INVALID_VALUE' })),
        });
      }
    } catch (error) {
      throw toRowpipeError(error, 'STEP_FAILED');
    }
  }

  async write(rejects: readonly Reject[]): Promise<void> {
    if (!this.outlet || rejects.length === 0) return;
    this.#first ??= rejects.find(isError);
    const merged = onePerSourceRow(rejects);
    const origins = merged.map(({ origin }) => origin);
    mustAccept(await this.outlet.save({ rows: merged.map(rowOfReject), origins }));
    mustAccept(await this.outlet.flush(false));
  }

  async finish(): Promise<void> {
    await this.publish([], false);
    if (!this.outlet) return;
    mustAccept(await this.outlet.flush(true));
    await this.outlet.finish(true);
  }

  /** The error that ends the run, if it has too many rejects. A percentage is judged once `read` is final. */
  verdict(read?: number): RowpipeError | undefined {
    const { maxErrors } = this.#options;
    const share = typeof maxErrors === 'string' && read !== undefined ? Number.parseFloat(maxErrors) : undefined;
    if (this.left >= 0 && (share === undefined || this.errors * 100 <= share * (read ?? 0))) return undefined;
    if (this.#first && this.#limit === 0) {
      const hint = 'To go on past bad rows, set rejects or maxErrors.';
      return errorOfReject(this.#first, hint, { options: ['rejects', 'maxErrors'] });
    }
    const cause = this.#first && errorOfReject(this.#first);
    const count = share === undefined ? this.errors : `${this.errors} of ${read}`;
    return new RowpipeError('TOO_MANY_ERRORS', `${count} rows were rejected, and maxErrors is ${maxErrors}`, {
      hint: cause && `The first: ${cause.message}`,
      cause,
    });
  }
}

function mustAccept({ rejects }: Saved): void {
  if (!rejects?.length) return;
  const cause = errorOfReject(rejects[0]);
  throw new RowpipeError('WRITE_FAILED', `the rejects saver refused a row (${cause.message})`, {
    hint: 'Send rejects to a target that takes any value, such as a CSV or NDJSON file.',
    cause,
  });
}
