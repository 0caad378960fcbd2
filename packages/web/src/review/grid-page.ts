import { join } from 'node:path';
import { type Row, unpack } from '@rowpipe/core';
import { type GridCell, type GridPage, type GridRow, ROW_STATUSES } from '../api/views.ts';
import { cellText } from '../fields/cell-text.ts';
import { type Call, choiceParameter, numberParameter } from '../handler/call.ts';
import { notFound, Refusal } from '../http/refusal.ts';
import { fixerOf } from '../uploads/fixes.ts';
import { unlessMissing } from '../uploads/stored-json.ts';
import { matchedColumns, type Upload } from '../uploads/upload.ts';
import type { UploadStore } from '../uploads/upload-store.ts';
import { reviewOf } from './check-upload.ts';
import {
  ReviewFile,
  type ReviewIndex,
  ROWS_A_PAGE,
  type RowDetails,
  type Span,
  type StoredRow,
} from './review-file.ts';
import { storedTexts } from './stored-texts.ts';

const [USUAL_LIMIT, HIGHEST_LIMIT] = [50, 200];

type Found = Pick<GridPage, 'total' | 'rows'>;

/** Reads one page of a review from its file. */
class GridReader {
  readonly #call: Call;
  readonly #upload: Upload;
  readonly #file: ReviewFile;
  readonly #index: ReviewIndex;
  readonly offset: number;
  readonly #end: number;

  constructor(call: Call, upload: Upload, file: ReviewFile, index: ReviewIndex) {
    this.#call = call;
    this.#upload = upload;
    this.#file = file;
    this.#index = index;
    this.offset = numberParameter(call, 'offset', 0);
    this.#end = this.offset + numberParameter(call, 'limit', USUAL_LIMIT, HIGHEST_LIMIT);
  }

  async find(): Promise<Found> {
    const status = choiceParameter(this.#call, 'status', ['all', ...ROW_STATUSES, 'deleted'] as const);
    if (status === 'deleted') return this.#deleted();
    const statuses = await this.#file.read(this.#index.statuses);
    if (this.#call.query.has('cause')) {
      const span = this.#index.causes[numberParameter(this.#call, 'cause', 0)];
      if (!span) throw notFound('cause');
      const all = new Uint32Array((await this.#file.read(span)).buffer);
      return { total: all.length, rows: await this.#rows([...all.subarray(this.offset, this.#end)], statuses) };
    }
    const wanted = status === 'all' ? -1 : ROW_STATUSES.indexOf(status);
    const numbers: number[] = [];
    let total = 0;
    for (let at = 0; at < statuses.length; at++) {
      if (wanted >= 0 && statuses[at] !== wanted) continue;
      if (total >= this.offset && total < this.#end) numbers.push(at + 1);
      total++;
    }
    return { total, rows: await this.#rows(numbers, statuses) };
  }

  async #deleted(): Promise<Found> {
    const all = unpack<Row[]>((await this.#file.read(this.#index.deleted)).toString());
    const stored = all.slice(this.offset, this.#end);
    const texts = await this.#texts(stored);
    const cellsOf = (at: number): GridCell[] => texts.map((column) => ({ value: column[at] ?? null }));
    return {
      total: all.length,
      rows: stored.map((_, at) => ({ status: 'deleted', cells: cellsOf(at), problems: [] })),
    };
  }

  /** By column, and then by row. */
  async #texts(stored: readonly Row[]): Promise<GridCell['before'][][]> {
    const texts: GridCell['before'][][] = [];
    for (const { field } of matchedColumns(this.#upload)) texts.push(await storedTexts(this.#call, field, stored));
    return texts;
  }

  async #details(row: number): Promise<RowDetails[]> {
    const [start, length] = this.#index.details;
    if (row * 16 > length) return [];
    const found: RowDetails[] = [];
    const [at, size] = new Float64Array((await this.#file.read([start + (row - 1) * 16, 16])).buffer);
    for (let span: Span | undefined = [at, size]; span?.[1]; span = found[0].previous) {
      found.unshift(unpack<RowDetails>((await this.#file.read(span)).toString()));
    }
    return found;
  }

  /** The fixes are those of now, which may be newer than the check. */
  async #rows(numbers: readonly number[], statuses: Uint8Array): Promise<GridRow[]> {
    const stored: StoredRow[] = [];
    let page = { at: -1, rows: [] as StoredRow[] };
    for (const row of numbers) {
      const at = Math.floor((row - 1) / ROWS_A_PAGE);
      if (at !== page.at) page = { at, rows: JSON.parse((await this.#file.read(this.#index.pages[at])).toString()) };
      stored.push(page.rows[(row - 1) % ROWS_A_PAGE]);
    }
    const details = await Promise.all(numbers.map((row) => this.#details(row)));
    const befores = await this.#texts(details.map((chain) => chain.find(({ before }) => before)?.before ?? {}));
    const fixers = matchedColumns(this.#upload).map((column) => fixerOf(this.#upload, column));
    const excluded = new Set(this.#upload.excluded);
    return numbers.map((row, at) => {
      const [line, ...originals] = stored[at];
      const cells = originals.map((original, column): GridCell => {
        const value = cellText((fixers[column] ?? ((same) => same))(original, row));
        return { value, original: value === original ? undefined : original, before: befores[column][at] };
      });
      const checked = ROW_STATUSES[statuses[row - 1]];
      const status = excluded.has(row) ? 'excluded' : checked === 'excluded' ? 'unchanged' : checked;
      return {
        row,
        line: line ?? undefined,
        status,
        cells,
        problems: details[at].flatMap(({ problems = [] }) => problems),
      };
    });
  }
}

/** A page of the rows of an upload's last check, by status or cause. */
export async function gridPage(call: Call, uploads: UploadStore): Promise<GridPage> {
  const upload = await uploads.read();
  const review = await reviewOf(uploads, upload);
  const file =
    review && (await unlessMissing(ReviewFile.open(join(uploads.folder, upload.reviewed ?? '', 'data'), 'r')));
  if (!review || !file) throw new Refusal('NOT_CHECKED', 'the upload has no completed check');
  try {
    const reader = new GridReader(call, upload, file, review.index);
    const columns = matchedColumns(upload).map(({ name, field }) => ({ name, field: field.name }));
    return { columns, offset: reader.offset, ...(await reader.find()) };
  } finally {
    await file.close();
  }
}
