// The JSON of the HTTP API. Each schema gives both a TypeScript type, which the page imports too, and its OpenAPI entry.
import {
  boolean,
  integer,
  integers,
  list,
  map,
  number,
  object,
  oneOf,
  type Schema,
  text,
  type ValueOf,
} from './schema.ts';

export const ROW_STATUSES = ['unchanged', 'new', 'changed', 'bad', 'excluded'] as const;
export type RowStatus = (typeof ROW_STATUSES)[number];

export type CellText = string | null;
const cell: Schema<CellText> = { type: ['string', 'null'] };

/** A decimal mark, or the order of day and month. */
const format = oneOf('.', ',', 'dmy', 'mdy');
export type ValueFormat = ValueOf<typeof format>;

const facts: Schema<Readonly<Record<string, unknown>>> = { type: 'object' };
const error = object({ code: text }, { message: text, facts });
export type ErrorView = ValueOf<typeof error>;

const kind = oneOf(
  'text',
  'integer',
  'number',
  'boolean',
  'date',
  'datetime',
  'time',
  'email',
  'url',
  'uuid',
  'phone',
  'json',
);
export type FieldKind = ValueOf<typeof kind>;

const field = object(
  {
    name: text,
    label: text,
    aliases: list(text),
    kind,
    key: boolean,
    /** Several columns may be matched with it. */
    multiple: boolean,
    hasChoices: boolean,
  },
  {
    description: text,
    /** `always`: a column must be matched with it. `new`: a new row needs it, and a changed one does not. */
    required: oneOf('always', 'new'),
  },
);
export type FieldView = ValueOf<typeof field>;

const ofImporter = { name: text, label: text, hasSource: boolean, deletes: boolean };
const importer = object(ofImporter);
const importerDetails = object({ ...ofImporter, fields: list(field), maxUploadSize: integer });
export type ImporterView = ValueOf<typeof importer>;
export type ImporterDetails = ValueOf<typeof importerDetails>;

const ofProblem = { field: text, message: text, facts };
const problem = object({ code: text }, ofProblem);
export type ProblemView = ValueOf<typeof problem>;

const cause = object(
  {
    id: integer,
    code: text,
    /** The number of rows. */
    count: integer,
    /** The most frequent bad values. */
    values: list(object({ value: cell, count: integer })),
    lines: list(integer),
  },
  ofProblem,
);
export type CauseView = ValueOf<typeof cause>;

const counts = integers('read', 'inserted', 'updated', 'unchanged', 'skipped', 'rejected', 'deleted');
export type CountsView = ValueOf<typeof counts>;

const notice = object({ code: text, count: integer, lines: list(integer) });
export type NoticeView = ValueOf<typeof notice>;

const suggestion = object({ field: text, basis: oneOf('name', 'alias', 'remembered', 'spelling', 'values') });
const column = object({ name: text, samples: list(text) }, { suggestion });
export type Suggestion = ValueOf<typeof suggestion>;
export type ColumnView = ValueOf<typeof column>;

/** A value that can be read in two ways. */
const question = object({
  field: text,
  subject: oneOf('number', 'date'),
  example: text,
  readings: list(object({ format, value: text })),
});
export type Question = ValueOf<typeof question>;

const review = object({
  /** The upload's revision that was checked. */
  revision: integer,
  counts,
  /** How many rows the grid has of each status. */
  rows: integers(...ROW_STATUSES, 'deleted'),
  causes: list(cause),
  notices: list(notice),
  /** The importer's `maxErrors` would fail the commit. */
  tooManyErrors: boolean,
});
export type ReviewView = ValueOf<typeof review>;

const check = object({ status: oneOf('running', 'completed', 'failed'), read: integer }, { fraction: number, error });
export type CheckView = ValueOf<typeof check>;

const replacement = object({ field: text, from: cell, to: cell });
export type Replacement = ValueOf<typeof replacement>;

const previewRow = object({ line: integer, cells: list(cell) });
export type PreviewRow = ValueOf<typeof previewRow>;

const upload = object(
  {
    ...{ id: text, importer: text, name: text, size: integer, revision: integer, sheets: list(text) },
    /** The file's first rows as they stand, for choosing the header. */
    preview: list(previewRow),
    columns: list(column),
    /** The field of each matched column. */
    matches: map(text),
    /** A request has set the matches. */
    confirmed: boolean,
    ...{ questions: list(question), formats: map(format), replacements: list(replacement) },
  },
  // `error` says why the file cannot be read with this sheet and header row.
  { sheet: text, headerRow: integer, error, check, review, runId: integer },
);
export type UploadView = ValueOf<typeof upload>;

const uploadChanges = object(
  {},
  {
    ...{ sheet: text, headerRow: integer, matches: map(text), formats: map(format) },
    edits: list(object({ row: integer, column: text, value: cell })),
    replace: list(replacement),
    /** Takes back the replacements of these values. */
    unreplace: list(object({ field: text, from: cell })),
    ...{ exclude: list(integer), include: list(integer) },
  },
);
export type UploadChanges = ValueOf<typeof uploadChanges>;

/** `original` is what the file has, if that was fixed. `before` is what the database has, if that would change. */
const gridCell = object({ value: cell }, { original: cell, before: cell });
export type GridCell = ValueOf<typeof gridCell>;

const gridRow = object(
  { status: oneOf(...ROW_STATUSES, 'deleted'), cells: list(gridCell), problems: list(problem) },
  // `row` is its position in the file, from 1. A stored row that would be deleted has none.
  { row: integer, line: integer },
);
export type GridRow = ValueOf<typeof gridRow>;

const gridPage = object({
  columns: list(object({ name: text, field: text })),
  total: integer,
  offset: integer,
  rows: list(gridRow),
});
export type GridPage = ValueOf<typeof gridPage>;

const run = object(
  {
    id: integer,
    /** The importer or exporter. */
    name: text,
    kind: oneOf('import', 'export', 'retry'),
    status: oneOf('running', 'completed', 'failed', 'cancelled', 'unknown', 'interrupted'),
    ...{ dryRun: boolean, startedAt: text, durationMs: integer, counts, notices: list(notice) },
  },
  { retryOf: integer, fraction: number, error },
);
export type RunView = ValueOf<typeof run>;

/** The schemas that have a name in the OpenAPI document. A test holds the handler's answers to them. */
export const SCHEMAS = {
  Error: error,
  Listing: object({ importers: list(importer), exports: list(text) }),
  ImporterDetails: importerDetails,
  Field: field,
  Choices: object({ choices: list(text), more: boolean }, { nearest: text }),
  Counts: counts,
  Problem: problem,
  Cause: cause,
  Causes: object({ causes: list(cause) }),
  Column: column,
  Question: question,
  Replacement: replacement,
  Check: check,
  Review: review,
  Upload: upload,
  UploadChanges: uploadChanges,
  GridRow: gridRow,
  GridPage: gridPage,
  CommitOptions: object({}, { revision: integer, skipBadRows: boolean }),
  TriggerOptions: object({}, { skipBadRows: boolean }),
  Run: run,
  Runs: object({ runs: list(run) }),
  Messages: object({ language: text, messages: map({ type: ['string', 'object'] }) }),
};

export type SchemaName = keyof typeof SCHEMAS;
