import { addCounts, type Counts, noCounts, type Report, type RunPlan, redact, type Shape } from '@rowpipe/core';
import type { Session } from '@rowpipe/databases/contracts';
import { optionsAmong, REJECTS_READING } from '@rowpipe/jobs/copy';
import type { CompiledImport } from '@rowpipe/jobs/importer';
import { notingUnreadable, type PagePlace, RejectPages } from '../resume/index.ts';
import { OvertakenRejects } from './overtaken-rejects.ts';
import type { StoredPart } from './recorded-run.ts';

/** Only the counts of a report or a progress event. */
const countsOf = (counts: Readonly<Counts>): Counts => addCounts(noCounts(), counts);

export type PartStart = Pick<StoredPart, 'name' | 'mode'>;

/** Records what one importer or exporter does. None of its methods waits for the history's database. */
export class PartRecorder {
  readonly #pages: RejectPages;
  #part: StoredPart;

  constructor({ name, mode }: PartStart, place: PagePlace) {
    this.#pages = new RejectPages(place);
    this.#part = { name, mode, counts: noCounts(), notices: [], shape: {}, rejectPages: 0 };
  }

  end(report: Report): void {
    const notices = report.notices.map((notice) => ({ ...notice, message: redact(notice.message) }));
    this.#part = { ...this.#part, counts: countsOf(report), notices, fieldFormats: report.fieldFormats };
  }

  /** The plan, changed to tell this recorder of the source's shape, the rejects and the progress. */
  watch(plan: RunPlan, compiled?: CompiledImport): RunPlan {
    const { reader, options } = plan;
    const overtaken = compiled && OvertakenRejects.of(compiled);
    const reading = compiled?.file && optionsAmong(compiled.file.options, REJECTS_READING);
    this.#part = { ...this.#part, overtaken: overtaken?.records, reading };
    return {
      ...plan,
      onLaterRows: overtaken?.add.bind(overtaken),
      reader: {
        read: (context) => {
          const describe = (shape: Shape): void => {
            const { source, columns, extendedJson, jsonValues, delimiter, attributes } = shape;
            const stored = {
              source: source && redact(source),
              columns,
              extendedJson,
              jsonValues,
              delimiter,
              attributes,
            };
            this.#part = { ...this.#part, shape: stored };
            context.describe(shape);
          };
          return notingUnreadable(reader).read({ ...context, describe });
        },
      },
      options: {
        ...options,
        onReject: (reject) => this.#pages.add(reject).then(() => options.onReject?.(reject)),
        onProgress: (progress) => {
          this.#part = { ...this.#part, counts: countsOf(progress) };
          return options.onProgress?.(progress);
        },
      },
    };
  }

  /** Writes the new rejects, and gives the part as it is to be stored. Call `stored` once that has committed. */
  async write(session: Session): Promise<StoredPart> {
    const rejectPages = await this.#pages.write(session, this.#part.rejectPages);
    return { ...this.#part, rejectPages };
  }

  stored({ rejectPages }: StoredPart): void {
    this.#part = { ...this.#part, rejectPages };
  }

  close(): Promise<void> {
    return this.#pages.close();
  }
}
