// The JSON of the HTTP API. The page imports these types too, so this file imports nothing.

export type CellText = string | null;

/** A decimal mark, or the order of day and month. */
export type ValueFormat = '.' | ',' | 'dmy' | 'mdy';

export const FIELD_KINDS = [
  ...(['text', 'integer', 'number', 'boolean', 'date', 'datetime', 'time'] as const),
  ...(['email', 'url', 'uuid', 'phone', 'json'] as const),
];
export type FieldKind = (typeof FIELD_KINDS)[number];

export const ROW_STATUSES = ['unchanged', 'new', 'changed', 'bad', 'excluded'] as const;
export type RowStatus = (typeof ROW_STATUSES)[number];

export interface FieldView {
  readonly name: string;
  readonly label: string;
  readonly description?: string;
  readonly aliases: readonly string[];
  readonly kind: FieldKind;
  /** `always`: a column must be matched with it. `new`: a new row needs it, and a changed one does not. */
  readonly required?: 'always' | 'new';
  readonly key: boolean;
  /** Several columns may be matched with it. */
  readonly multiple: boolean;
  readonly hasChoices: boolean;
}

export interface ImporterView {
  readonly name: string;
  readonly label: string;
  readonly hasSource: boolean;
  readonly deletes: boolean;
}

export interface ImporterDetails extends ImporterView {
  readonly fields: readonly FieldView[];
  readonly maxUploadSize: number;
}

export interface ErrorView {
  readonly code: string;
  readonly message?: string;
  readonly facts?: Readonly<Record<string, unknown>>;
}

export interface ProblemView extends ErrorView {
  readonly field?: string;
}

export interface CauseView extends ProblemView {
  readonly id: number;
  /** The number of rows. */
  readonly count: number;
  /** The most frequent bad values. */
  readonly values: readonly { readonly value: CellText; readonly count: number }[];
  readonly lines: readonly number[];
}

export interface CountsView {
  readonly read: number;
  readonly inserted: number;
  readonly updated: number;
  readonly unchanged: number;
  readonly skipped: number;
  readonly rejected: number;
  readonly deleted: number;
}

export interface NoticeView {
  readonly code: string;
  readonly count: number;
  readonly lines: readonly number[];
}

export const MATCH_BASES = ['name', 'alias', 'remembered', 'spelling', 'values'] as const;

export interface Suggestion {
  readonly field: string;
  readonly basis: (typeof MATCH_BASES)[number];
}

export interface ColumnView {
  readonly name: string;
  readonly samples: readonly string[];
  readonly suggestion?: Suggestion;
}

/** A value that can be read in two ways. */
export interface Question {
  readonly field: string;
  readonly subject: 'number' | 'date';
  readonly example: string;
  readonly readings: readonly { readonly format: ValueFormat; readonly value: string }[];
}

export interface ReviewView {
  /** The upload's revision that was checked. */
  readonly revision: number;
  readonly counts: CountsView;
  /** How many rows the grid has of each status. */
  readonly rows: Readonly<Record<RowStatus | 'deleted', number>>;
  readonly causes: readonly CauseView[];
  readonly notices: readonly NoticeView[];
  /** The importer's `maxErrors` would fail the commit. */
  readonly tooManyErrors: boolean;
}

export interface CheckView {
  readonly status: 'running' | 'completed' | 'failed';
  readonly read: number;
  readonly fraction?: number;
  readonly error?: ErrorView;
}

export interface Replacement {
  readonly field: string;
  readonly from: CellText;
  readonly to: CellText;
}

export interface PreviewRow {
  readonly line: number;
  readonly cells: readonly CellText[];
}

export interface UploadView {
  readonly id: string;
  readonly importer: string;
  readonly name: string;
  readonly size: number;
  readonly revision: number;
  readonly sheets: readonly string[];
  readonly sheet?: string;
  readonly headerRow?: number;
  /** The file's first rows as they stand, for choosing the header. */
  readonly preview: readonly PreviewRow[];
  /** Why the file cannot be read with this sheet and header row. */
  readonly error?: ErrorView;
  readonly columns: readonly ColumnView[];
  /** The field of each matched column. */
  readonly matches: Readonly<Record<string, string>>;
  /** A request has set the matches. */
  readonly confirmed: boolean;
  readonly questions: readonly Question[];
  readonly formats: Readonly<Record<string, ValueFormat>>;
  readonly replacements: readonly Replacement[];
  readonly check?: CheckView;
  readonly review?: ReviewView;
  readonly runId?: number;
}

export interface UploadChanges {
  readonly sheet?: string;
  readonly headerRow?: number;
  readonly matches?: Readonly<Record<string, string>>;
  readonly formats?: Readonly<Record<string, ValueFormat>>;
  readonly edits?: readonly { readonly row: number; readonly column: string; readonly value: CellText }[];
  readonly replace?: readonly Replacement[];
  /** Takes back the replacements of these values. */
  readonly unreplace?: readonly Omit<Replacement, 'to'>[];
  readonly exclude?: readonly number[];
  readonly include?: readonly number[];
}

export interface GridCell {
  readonly value: CellText;
  /** What the file has, if that was edited or replaced. */
  readonly original?: CellText;
  /** What the database has, if the import would change it. */
  readonly before?: CellText;
}

export interface GridRow {
  /** Its position in the file, from 1. A stored row that would be deleted has none. */
  readonly row?: number;
  readonly line?: number;
  readonly status: RowStatus | 'deleted';
  readonly cells: readonly GridCell[];
  readonly problems: readonly ProblemView[];
}

export interface GridPage {
  readonly columns: readonly { readonly name: string; readonly field: string }[];
  readonly total: number;
  readonly offset: number;
  readonly rows: readonly GridRow[];
}

export interface RunView {
  readonly id: number;
  /** The importer or exporter. */
  readonly name: string;
  readonly kind: 'import' | 'export' | 'retry';
  readonly status: 'running' | 'completed' | 'failed' | 'cancelled' | 'unknown' | 'interrupted';
  readonly dryRun: boolean;
  readonly startedAt: string;
  readonly durationMs: number;
  readonly retryOf?: number;
  readonly counts: CountsView;
  readonly fraction?: number;
  readonly notices: readonly NoticeView[];
  readonly error?: ErrorView;
}
