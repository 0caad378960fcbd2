import { getField, is, isPlainObject, type OptionCheck, type OptionChecks } from '@rowpipe/core';
import type { CellText, UploadChanges } from '../api/views.ts';
import type { Field } from '../fields/field.ts';
import type { Call } from '../handler/call.ts';
import { badRequest, Refusal } from '../http/refusal.ts';
import { replacerOf } from './fixes.ts';
import { matchedColumns, type Upload } from './upload.ts';
import { withReading } from './with-reading.ts';

/** Each change writes all fixes again. */
const MOST_FIX_CHARACTERS = 2_000_000;
const MOST_REPLACEMENTS = 1000;

const isCell = is.either(is.string, is.oneOf(null));
const objectWith = (members: Record<string, OptionCheck>): OptionCheck =>
  is.check(`an object with ${Object.keys(members).join(', ')}`, (value) => {
    const checks = Object.entries(members);
    return (
      isPlainObject(value) &&
      Object.keys(value).length === checks.length &&
      checks.every(([name, check]) => check.accepts(value[name]))
    );
  });
const objectOf = (item: OptionCheck): OptionCheck =>
  is.check(
    `an object, each value ${item.expected}`,
    (value) => isPlainObject(value) && Object.values(value).every(item.accepts),
  );

export const UPLOAD_CHANGES: OptionChecks<UploadChanges> = {
  sheet: is.name,
  headerRow: is.integer(1),
  matches: objectOf(is.name),
  formats: objectOf(is.oneOf('.', ',', 'dmy', 'mdy')),
  edits: is.listOf(objectWith({ row: is.integer(1), column: is.name, value: isCell })),
  replace: is.listOf(objectWith({ field: is.name, from: isCell, to: isCell })),
  unreplace: is.listOf(objectWith({ field: is.name, from: isCell })),
  exclude: is.listOf(is.integer(1)),
  include: is.listOf(is.integer(1)),
};

function fieldNamed({ fields }: Upload, name: string): Field {
  const field = fields.find((one) => one.name === name);
  if (!field) throw badRequest(`the importer has no field ${JSON.stringify(name)}`);
  return field;
}

/** A field that is now read from other columns loses its fixes and its format. */
function withMatches(upload: Upload, matches: Upload['matches']): Upload {
  const columns = new Set(upload.survey.columns.map(({ name }) => name));
  const taken = new Set<Field>();
  for (const [column, name] of Object.entries(matches)) {
    const field = fieldNamed(upload, name);
    if (!columns.has(column)) throw badRequest(`the file has no column ${JSON.stringify(column)}`);
    if (taken.has(field) && !field.multiple) throw badRequest(`only one column can be matched with ${name}`);
    taken.add(field);
  }
  const before = new Map(matchedColumns(upload).map(({ name, column }) => [name, column]));
  const after = matchedColumns({ ...upload, matches });
  const same = after.filter(({ name, column }) => before.get(name) === column);
  if (same.length === before.size && same.length === after.length) return { ...upload, confirmed: true };
  const keeps = (field: string): boolean => same.some((one) => one.field.name === field);
  const edits = Object.entries(upload.edits).map(([row, cells]) => [
    row,
    Object.fromEntries(Object.entries(cells).filter(([name]) => same.some((one) => one.name === name))),
  ]);
  return {
    ...upload,
    ...{ matches, confirmed: true, checking: undefined, reviewed: undefined },
    edits: Object.fromEntries(edits),
    replacements: upload.replacements.filter(({ field }) => keeps(field)),
    questions: upload.questions.filter(({ field }) => keeps(field)),
    formats: Object.fromEntries(Object.entries(upload.formats).filter(([field]) => keeps(field))),
  };
}

function withFixes(upload: Upload, changes: UploadChanges): Upload {
  const { formats = {}, edits = [], replace = [], unreplace = [], exclude = [], include = [] } = changes;
  const columns = new Map(matchedColumns(upload).map(({ name, field }) => [name, field]));
  for (const name of [...Object.keys(formats), ...replace.map(({ field }) => field)]) fieldNamed(upload, name);
  const tooMany = new Refusal('TOO_MANY_FIXES', 'there are too many fixes; mend the file and upload it again');
  if (upload.replacements.length + replace.length > MOST_REPLACEMENTS || unreplace.length > MOST_REPLACEMENTS)
    throw tooMany;
  const added = replace.map(({ field, from, to }) => ({ field, from: from || null, to: to || null }));
  const kept = upload.replacements.filter(
    ({ field, from }) => !unreplace.some((one) => one.field === field && (one.from || null) === from),
  );

  // An edited cell is not replaced when the file is read, so a new replacement is applied to it here.
  const replacers = new Map([...columns].map(([name, field]) => [name, replacerOf(field, added)]));
  const edited: Record<string, Record<string, CellText>> = {};
  for (const [row, cells] of Object.entries(upload.edits)) {
    const replaced = (name: string): CellText =>
      (replacers.get(name) ?? ((same) => same))(getField(cells, name)) as CellText;
    edited[row] = Object.fromEntries(Object.keys(cells).map((name) => [name, replaced(name)]));
  }
  for (const { row, column, value } of edits) {
    if (!columns.has(column)) throw badRequest(`the grid has no column ${JSON.stringify(column)}`);
    edited[row] = { ...edited[row], [column]: value };
  }
  const excluded = new Set([...upload.excluded, ...exclude]);
  for (const row of include) excluded.delete(row);
  const fixes = { edits: edited, replacements: [...kept, ...added], excluded: [...excluded] };
  if (JSON.stringify(fixes).length > MOST_FIX_CHARACTERS) throw tooMany;
  return { ...upload, ...fixes, formats: { ...upload.formats, ...formats } };
}

/** The next revision. Another sheet or header row makes other rows, so it starts the upload afresh. */
export async function changeUpload(
  call: Call,
  folder: string,
  upload: Upload,
  changes: UploadChanges,
): Promise<Upload> {
  const { sheet, headerRow, matches } = changes;
  if (sheet !== undefined && !upload.sheets.includes(sheet)) throw badRequest('the file has no such sheet');
  const rereads = sheet !== undefined || headerRow !== undefined;
  const read = rereads
    ? await withReading(call, folder, upload, { sheet: sheet ?? upload.reading.sheet, headerRow })
    : upload;
  const changed = withFixes(matches ? withMatches(read, matches) : read, changes);
  return { ...changed, revision: upload.revision + 1, commit: undefined };
}
