import { FIELD_KINDS, MATCH_BASES, ROW_STATUSES } from './views.ts';

type Schema = Readonly<Record<string, unknown>>;

const [text, integer, number, boolean] = ['string', 'integer', 'number', 'boolean'].map((type): Schema => ({ type }));
const cell = { type: ['string', 'null'] };
const oneOf = (...values: readonly string[]): Schema => ({ type: 'string', enum: values });
const list = (items: Schema): Schema => ({ type: 'array', items });
const map = (values: Schema): Schema => ({ type: 'object', additionalProperties: values });
export const ref = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });

function object(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  return { type: 'object', required: Object.keys(required), properties: { ...required, ...optional } };
}

const integers = (...names: readonly string[]): Schema =>
  object(Object.fromEntries(names.map((name) => [name, integer])));
const format = oneOf('.', ',', 'dmy', 'mdy');
const importer = { name: text, label: text, hasSource: boolean, deletes: boolean };
const about = { message: text, facts: { type: 'object' } };
const notices = list(object({ code: text, count: integer, lines: list(integer) }));

/** The JSON Schemas of the types in views.ts. A test holds the handler's answers to them. */
export const SCHEMAS = {
  Error: object({ code: text }, about),
  Listing: object({ importers: list(object(importer)), exports: list(text) }),
  ImporterDetails: object({ ...importer, fields: list(ref('Field')), maxUploadSize: integer }),
  Field: object(
    {
      name: text,
      label: text,
      aliases: list(text),
      kind: oneOf(...FIELD_KINDS),
      key: boolean,
      multiple: boolean,
      hasChoices: boolean,
    },
    { description: text, required: oneOf('always', 'new') },
  ),
  Choices: object({ choices: list(text), more: boolean }, { nearest: text }),
  Counts: integers('read', 'inserted', 'updated', 'unchanged', 'skipped', 'rejected', 'deleted'),
  Problem: object({ code: text }, { field: text, ...about }),
  Cause: object(
    {
      id: integer,
      code: text,
      count: integer,
      values: list(object({ value: cell, count: integer })),
      lines: list(integer),
    },
    { field: text, ...about },
  ),
  Causes: object({ causes: list(ref('Cause')) }),
  Column: object(
    { name: text, samples: list(text) },
    { suggestion: object({ field: text, basis: oneOf(...MATCH_BASES) }) },
  ),
  Question: object({
    field: text,
    subject: oneOf('number', 'date'),
    example: text,
    readings: list(object({ format, value: text })),
  }),
  Replacement: object({ field: text, from: cell, to: cell }),
  Check: object(
    { status: oneOf('running', 'completed', 'failed'), read: integer },
    { fraction: number, error: ref('Error') },
  ),
  Review: object({
    revision: integer,
    counts: ref('Counts'),
    rows: integers(...ROW_STATUSES, 'deleted'),
    causes: list(ref('Cause')),
    notices,
    tooManyErrors: boolean,
  }),
  Upload: object(
    {
      ...{ id: text, importer: text, name: text, size: integer, revision: integer, sheets: list(text) },
      preview: list(object({ line: integer, cells: list(cell) })),
      ...{ columns: list(ref('Column')), matches: map(text), confirmed: boolean },
      ...{ questions: list(ref('Question')), formats: map(format), replacements: list(ref('Replacement')) },
    },
    {
      sheet: text,
      headerRow: integer,
      error: ref('Error'),
      check: ref('Check'),
      review: ref('Review'),
      runId: integer,
    },
  ),
  UploadChanges: object(
    {},
    {
      ...{ sheet: text, headerRow: integer, matches: map(text), formats: map(format) },
      edits: list(object({ row: integer, column: text, value: cell })),
      replace: list(ref('Replacement')),
      unreplace: list(object({ field: text, from: cell })),
      ...{ exclude: list(integer), include: list(integer) },
    },
  ),
  GridRow: object(
    {
      status: oneOf(...ROW_STATUSES, 'deleted'),
      cells: list(object({ value: cell }, { original: cell, before: cell })),
      problems: list(ref('Problem')),
    },
    { row: integer, line: integer },
  ),
  GridPage: object({
    columns: list(object({ name: text, field: text })),
    total: integer,
    offset: integer,
    rows: list(ref('GridRow')),
  }),
  CommitOptions: object({}, { revision: integer, skipBadRows: boolean }),
  TriggerOptions: object({}, { skipBadRows: boolean }),
  Run: object(
    {
      ...{ id: integer, name: text, kind: oneOf('import', 'export', 'retry') },
      status: oneOf('running', 'completed', 'failed', 'cancelled', 'unknown', 'interrupted'),
      ...{ dryRun: boolean, startedAt: text, durationMs: integer, counts: ref('Counts'), notices },
    },
    { retryOf: integer, fraction: number, error: ref('Error') },
  ),
  Runs: object({ runs: list(ref('Run')) }),
  Messages: object({ language: text, messages: map({ type: ['string', 'object'] }) }),
};

export type SchemaName = keyof typeof SCHEMAS;
