import {
  type Counts,
  noCounts,
  type Reject,
  type Report,
  RowpipeError,
  type RunPlan,
  redact,
  type Saver,
  type Shape,
} from '@rowpipe/core';
import type { Session } from '@rowpipe/stores/databases';
import { type PagePlace, RejectPages, Witnesses, withMembers } from '../resume/index.ts';
import type { StoredPart } from './recorded-run.ts';

const countsOf = (counts: Readonly<Counts>): Counts => {
  const { read, inserted, updated, unchanged, skipped, rejected, deleted } = counts;
  return { read, inserted, updated, unchanged, skipped, rejected, deleted };
};

/** Takes down what one importer or exporter does. None of its methods waits for the history's database. */
export class PartRecorder {
  readonly #pages: RejectPages;
  #witnesses = new Witnesses();
  #part: StoredPart;

  constructor(name: string, place: PagePlace) {
    this.#pages = new RejectPages(place);
    this.#part = { name, counts: noCounts(), notices: [], shape: {}, rejectPages: 0, witnesses: [] };
  }

  /** The shape of the source's rows, which the rejects have too. */
  describe({ source, columns, extendedJson }: Shape): void {
    this.#part = { ...this.#part, shape: { source: source && redact(source), columns, extendedJson } };
  }

  progress(counts: Readonly<Counts>): void {
    this.#part = { ...this.#part, counts: countsOf(counts) };
  }

  reject(reject: Reject): Promise<void> {
    return this.#pages.add(reject);
  }

  end(report: Report): void {
    const notices = report.notices.map((notice) => ({ ...notice, message: redact(notice.message) }));
    this.#part = { ...this.#part, counts: countsOf(report), notices };
  }

  /** The transaction that it shared with other parts was rolled back. */
  undo(): void {
    this.progress({ ...this.#part.counts, inserted: 0, updated: 0, unchanged: 0, deleted: 0 });
  }

  /** Executes a plan with all of the above wired in. */
  async watch(plan: RunPlan, execute: (plan: RunPlan) => Promise<Report>, witnesses?: Witnesses): Promise<Report> {
    const { reader, options } = plan;
    this.#witnesses = witnesses ?? this.#witnesses;
    const describe = (shape: Shape): void => this.describe(shape);
    try {
      const report = await execute({
        ...plan,
        reader: {
          read: (context) =>
            reader.read({
              ...context,
              describe(shape) {
                describe(shape);
                context.describe(shape);
              },
            }),
        },
        saver: this.#witnessing(plan.saver),
        options: {
          ...options,
          onReject: (reject) => this.reject(reject).then(() => options.onReject?.(reject)),
          onProgress: (progress) => {
            this.progress(progress);
            return options.onProgress?.(progress);
          },
        },
      });
      this.end(report);
      return report;
    } catch (error) {
      if (error instanceof RowpipeError && error.report) this.end(error.report);
      throw error;
    }
  }

  /** A saver that settles on an unusual spelling says so in a notice, and only such a batch is searched. */
  #witnessing(saver: Saver<unknown>): Saver<unknown> {
    return withMembers(saver, {
      open: async (context) => {
        let noticed = false;
        const notice: typeof context.notice = (message, line) => {
          noticed = true;
          context.notice(message, line);
        };
        const sink = await saver.open(withMembers(context, { notice }));
        return withMembers(sink, {
          save: async (batch) => {
            noticed = false;
            const saved = await sink.save(batch);
            if (noticed) this.#witnesses.observe(batch, context);
            return saved;
          },
        });
      },
    });
  }

  /** Writes the new rejects, and gives the part as it is to be stored. Call `stored` once that has committed. */
  async write(session: Session): Promise<StoredPart> {
    const rejectPages = await this.#pages.write(session, this.#part.rejectPages);
    return { ...this.#part, rejectPages, witnesses: rejectPages > 0 ? this.#witnesses.list : [] };
  }

  stored({ rejectPages }: StoredPart): void {
    this.#part = { ...this.#part, rejectPages };
  }

  close(): Promise<void> {
    return this.#pages.close();
  }
}
