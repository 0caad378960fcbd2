import { join } from 'node:path';
import {
  type Column,
  type FieldFormats,
  fieldAccess,
  from,
  generate,
  getField,
  literalKey,
  type Pipeline,
  type Problem,
  type ReadBatch,
  type ReadContext,
  type Reader,
  type Row,
  type Shape,
  setField,
} from '@rowpipe/core';
import { readDate, readNumber } from '@rowpipe/text/values';
import type { ValueFormat } from '../api/views.ts';
import type { Call } from '../handler/call.ts';
import { fileReader } from './file-reader.ts';
import { fixerOf } from './fixes.ts';
import { type MatchedColumn, matchedColumns, type Upload, type UploadColumn } from './upload.ts';

/** Sees each batch under the importer's names, before the fixes. */
export type RowWatcher = (rows: readonly Row[], lines: readonly number[] | undefined) => Promise<void>;

/** The ISO or plain form of a text, if it has this format. */
export const readAs = (text: string, format: ValueFormat): string | undefined =>
  format === '.' || format === ',' ? readNumber(text, format) : readDate(text, format);

function cellReader({ name, path = [name] }: UploadColumn): (row: Row) => unknown {
  return (row) => path.reduce<unknown>((value, key) => getField(Object(value), key), row);
}

/** Makes a row of only the matched columns, so no heading of the file reaches the importer. */
function renamer(columns: readonly MatchedColumn[]): (row: Row) => Row {
  const readers = columns.map(({ column }) => cellReader(column));
  const members = columns.map(
    ({ name, column }, at) =>
      `${literalKey(name)}: ${column.path ? `readers[${at}](row)` : fieldAccess('row', column.name)}`,
  );
  const plain = (row: Row): Row => Object.fromEntries(columns.map(({ name }, at) => [name, readers[at](row)]));
  return generate({ readers }, `return (row) => ({ ${members} });`) ?? plain;
}

/** A field that the importer reads by position stands there. No other may, so such places are otherwise left empty. */
function shapeColumns({ fields }: Upload, columns: readonly MatchedColumn[], { columns: read }: Shape): Column[] {
  const described = ({ name, column }: MatchedColumn): Column => ({
    name,
    type: read?.find((one) => one.name === column.name)?.type,
  });
  const length = Math.max(-1, ...fields.flatMap(({ positions }) => positions)) + 1;
  const placed = Array.from({ length }, (_, at) => columns.find(({ field }) => field.positions[0] === at));
  return [
    ...placed.map((one, at) => (one ? described(one) : { name: `column_${at + 1}` })),
    ...columns.filter((one) => !placed.includes(one)).map(described),
  ];
}

/** The changes to each cell of a column: its fixes, and the answer about its format where a converter reads it. */
function cellChanges(upload: Upload, matched: MatchedColumn): ((value: unknown, row: number) => unknown)[] {
  const fix = fixerOf(upload, matched);
  const format = matched.field.converted ? (getField(upload.formats, matched.field.name) as ValueFormat) : undefined;
  const standardize =
    format && ((value: unknown) => (typeof value === 'string' ? (readAs(value, format) ?? value) : value));
  return [fix, standardize].filter((change) => change !== undefined);
}

/** The answers about the fields that reach the saver as text. */
export function fieldFormatsOf({ fields, formats }: Upload): FieldFormats {
  return Object.fromEntries(
    fields.flatMap(({ name, targets, converted }) => {
      const format = getField(formats, name) as ValueFormat | undefined;
      return format && !converted ? targets.map((target) => [target, { format }]) : [];
    }),
  );
}

/** A cell that cannot be read, such as `#N/A`, is no problem if its column is not imported or it has been edited. */
function remainingProblems(
  upload: Upload,
  columns: readonly MatchedColumn[],
  row: number,
  problems: readonly Problem[],
): Problem[] {
  return problems.flatMap((problem) => {
    if (!upload.survey.columns.some(({ name }) => name === problem.field)) return problem;
    const matched = columns.find(({ column }) => (column.path?.[0] ?? column.name) === problem.field);
    return !matched || Object.hasOwn(upload.edits[row] ?? {}, matched.name) ? [] : { ...problem, field: matched.name };
  });
}

/** Without a header, a key may first appear after the rows that were surveyed. It is not imported, and gets a notice. */
function noteLateKeys(known: Set<string>, { rows, lines }: ReadBatch, context: ReadContext): void {
  for (const [at, row] of rows.entries()) {
    for (const name in row) {
      if (known.has(name)) continue;
      context.notice('a field that the first rows lack is ignored', lines?.[at], { code: 'LATE_FIELD_IGNORED' });
    }
  }
}

/** An upload as its importer reads it: with the matched columns under their fields' names, and fixed. */
export function uploadSource(call: Call, folder: string, upload: Upload, watch?: RowWatcher): Pipeline {
  const columns = matchedColumns(upload);
  const rename = renamer(columns);
  const changes = columns.flatMap((one) => cellChanges(upload, one).map((change) => [one.name, change] as const));
  const excluded = new Set(upload.excluded);
  const known = new Set([...upload.survey.columns.map(({ name }) => name), '_line', '_error']);
  const reader: Reader = {
    async *read(context) {
      let hasHeader = false;
      let first = 1;
      const describe = (shape: Shape): void => {
        hasHeader = shape.columns !== undefined;
        context.describe({ ...shape, source: upload.name, columns: shapeColumns(upload, columns, shape) });
      };
      describe({});
      for await (const batch of fileReader(call, join(folder, upload.file), upload.reading).read({
        ...context,
        describe,
      })) {
        if (!hasHeader) noteLateKeys(known, batch, context);
        const rows = batch.rows.map((row) => rename(row ?? {}));
        await watch?.(rows, batch.lines);
        for (const [name, change] of changes) {
          for (const [at, row] of rows.entries()) setField(row, name, change(getField(row, name), first + at));
        }
        const problems = new Map<number, readonly Problem[]>();
        for (const [at, found] of batch.problems ?? []) {
          const left = excluded.has(first + at) ? [] : remainingProblems(upload, columns, first + at, found);
          if (left.length > 0) problems.set(at, left);
        }
        first += rows.length;
        yield { rows, lines: batch.lines, problems: problems.size > 0 ? problems : undefined };
      }
    },
  };
  return excluded.size > 0 ? from(reader).filter((_row, { record }) => !excluded.has(record)) : from(reader);
}
