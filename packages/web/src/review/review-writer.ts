import { type Change, getField, matchName, type Problem, pack, type Reject, type Row } from '@rowpipe/core';
import { type CauseView, type CellText, type ReviewView, ROW_STATUSES, type RowStatus } from '../api/views.ts';
import { cellText } from '../fields/cell-text.ts';
import type { Field } from '../fields/field.ts';
import { type MatchedColumn, matchedColumns, type Upload } from '../uploads/upload.ts';
import { CauseGroups } from './cause-groups.ts';
import { problemView } from './problem-view.ts';
import type { Questions } from './questions.ts';
import {
  type ReviewFile,
  type ReviewIndex,
  ROWS_A_PAGE,
  type RowDetails,
  type Span,
  type StoredRow,
} from './review-file.ts';

function grown<T extends Uint8Array | Float64Array>(list: T, length: number): T {
  if (list.length >= length) return list;
  const larger: T = Reflect.construct(list.constructor, [Math.max(length, list.length * 2)]);
  larger.set(list);
  return larger;
}

/** Takes what a dry run reads and finds. Of each row, only its status and the place of its details stay in memory. */
export class ReviewWriter {
  readonly #file: ReviewFile;
  readonly #upload: Upload;
  readonly #questions: Questions;
  readonly #columns: readonly MatchedColumn[];
  /** The table's columns that belong to offered fields. No other stored value is kept. */
  readonly #shown: ReadonlySet<string>;
  readonly #causes = new CauseGroups(true);
  readonly #pages: Span[] = [];
  readonly #deleted: Row[] = [];
  readonly #fieldsByName = new Map<string, Field | undefined>();
  #page: StoredRow[] = [];
  #count = 0;
  #statuses = new Uint8Array(0);
  #details = new Float64Array(0);

  constructor(file: ReviewFile, upload: Upload, questions: Questions) {
    this.#file = file;
    this.#upload = upload;
    this.#questions = questions;
    this.#columns = matchedColumns(upload);
    this.#shown = new Set(upload.fields.flatMap(({ column = [], related }) => related?.link?.columns ?? column));
  }

  async addRows(rows: readonly Row[], lines: readonly number[] | undefined): Promise<void> {
    for (const [at, row] of rows.entries()) {
      const stored: [number | null, ...CellText[]] = [lines?.[at] ?? null];
      for (const { name } of this.#columns) stored.push(cellText(getField(row, name)));
      if (this.#page.push(stored) === ROWS_A_PAGE) this.#endPage();
    }
    this.#count += rows.length;
    this.#statuses = grown(this.#statuses, this.#count);
    this.#questions.seeRows(rows);
    await this.#file.flush();
  }

  #endPage(): void {
    this.#pages.push(this.#file.append(JSON.stringify(this.#page)));
    this.#page = [];
  }

  /** Of a row that became several, the gravest status stands. */
  #mark(row: number, status: RowStatus, details?: RowDetails): void {
    if (row > this.#count) return;
    this.#statuses[row - 1] = Math.max(this.#statuses[row - 1], ROW_STATUSES.indexOf(status));
    if (!details) return;
    this.#details = grown(this.#details, row * 2);
    const [start, length] = this.#details.subarray(row * 2 - 2, row * 2);
    const previous: Span | undefined = length > 0 ? [start, length] : undefined;
    this.#details.set(this.#file.append(pack({ ...details, previous })), row * 2 - 2);
  }

  addChange({ action, record = 0, before = {} }: Change): void {
    const shown = (): Row => Object.fromEntries(Object.entries(before).filter(([column]) => this.#shown.has(column)));
    if (action === 'insert') this.#mark(record, 'new');
    else if (action === 'update') this.#mark(record, 'changed', { before: shown() });
    else this.#deleted.push(shown());
  }

  /** A problem may name a field, a numbered column, a path into a field, several fields, or a table's column. */
  #fieldOf(name: string): Field | undefined {
    const { fields } = this.#upload;
    const named = (wanted: string): Field | undefined =>
      this.#columns.find((column) => column.name === wanted)?.field ??
      fields.find((field) => matchName(wanted, [field.name, ...field.aliases])) ??
      fields.find(({ column, related }) => column === wanted || related?.link?.columns.includes(wanted));
    if (!this.#fieldsByName.has(name)) this.#fieldsByName.set(name, named(name) ?? named(name.split(/\.|, /)[0]));
    return this.#fieldsByName.get(name);
  }

  /** The text that a replacement must have as its `from`. */
  #badValue(field: Field | undefined, { value }: Problem, raw: Row): CellText | undefined {
    if (!field || !this.#columns.some((column) => column.field === field) || field.kind === 'json') return undefined;
    const isItem = field.multiple || (field.separator !== undefined && value !== undefined);
    return cellText(isItem ? value : getField(raw, field.name)) || null;
  }

  addReject({ origin: { record, line = record, raw }, problems }: Reject): void {
    const views = problems.map((problem) => {
      const field = problem.field === undefined ? undefined : this.#fieldOf(problem.field);
      const view = { ...problemView(problem), field: field?.name };
      // The reader keeps no text of a cell that it cannot read, so that one can be edited but not replaced.
      const value = problem.code === 'MALFORMED_INPUT' ? undefined : this.#badValue(field, problem, raw);
      this.#causes.add(view, value, record, line);
      if (field && value) this.#questions.seeProblem(field, view.code, value);
      return view;
    });
    this.#mark(record, 'bad', { problems: views });
  }

  async finish(): Promise<{ index: ReviewIndex; rows: ReviewView['rows']; causes: CauseView[] }> {
    this.#endPage();
    for (const row of this.#upload.excluded) this.#mark(row, 'excluded');
    const statuses = this.#statuses.subarray(0, this.#count);
    const rows = { unchanged: 0, new: 0, changed: 0, bad: 0, excluded: 0, deleted: this.#deleted.length };
    for (const status of statuses) rows[ROW_STATUSES[status]]++;
    const index = {
      pages: this.#pages,
      statuses: this.#file.append(statuses),
      details: this.#file.append(this.#details),
      causes: this.#causes.rows().map((rows) => this.#file.append(Uint32Array.from(rows))),
      deleted: this.#file.append(pack(this.#deleted)),
    };
    await this.#file.flush();
    return { index, rows, causes: this.#causes.list() };
  }
}
