import { getField } from '@rowpipe/core';
import type { CellText, ColumnView, UploadView } from '../api/views.ts';
import type { Field } from '../fields/field.ts';
import { Refusal } from '../http/refusal.ts';

export interface UploadColumn extends ColumnView {
  /** The keys that lead to it, if it is inside a nested object. */
  readonly path?: readonly string[];
}

/** What the first rows of a file show. */
export interface Survey extends Pick<UploadView, 'sheet' | 'headerRow' | 'preview' | 'error'> {
  readonly columns: readonly UploadColumn[];
}

/** A file with all that has been decided about it. A stored format. */
export interface Upload
  extends Pick<UploadView, 'id' | 'importer' | 'name' | 'size' | 'revision' | 'sheets'>,
    Pick<UploadView, 'matches' | 'confirmed' | 'questions' | 'formats' | 'replacements'> {
  /** Its name in the upload's folder. Of the client's name it has only a known extension. */
  readonly file: string;
  /** Of the bytes, for an upload that came with an idempotency key. */
  readonly digest?: string;
  readonly fields: readonly Field[];
  /** What the client has chosen in place of detection. */
  readonly reading: { readonly sheet?: string; readonly headerRow?: number };
  readonly survey: Survey;
  /** By row, and then by grid column. */
  readonly edits: Readonly<Record<number, Readonly<Record<string, CellText>>>>;
  readonly excluded: readonly number[];
  /** The folders of the last check that began, and of the last that completed. */
  readonly checking?: string;
  readonly reviewed?: string;
  /** Whoever stores this may import the file. The run's id follows before any work. */
  readonly commit?: { readonly token: string; readonly at: number; readonly runId?: number };
}

/** A column of the file under the name by which the importer reads it. */
export interface MatchedColumn {
  readonly name: string;
  readonly field: Field;
  readonly column: UploadColumn;
}

/** In the order of the fields. Those of a `multiple` field are numbered. */
export function matchedColumns({ fields, survey, matches }: Upload): MatchedColumn[] {
  return fields.flatMap((field) =>
    survey.columns
      .filter(({ name }) => getField(matches, name) === field.name)
      .map((column, at) => ({ name: field.multiple ? `${field.name}${at + 1}` : field.name, field, column })),
  );
}

/** Refuses an upload that cannot be checked or imported as it stands. */
export function requireReady(upload: Upload): void {
  const { error } = upload.survey;
  if (error)
    throw new Refusal('UNREADABLE_FILE', 'the file cannot be read with this sheet and header row', error.facts);
  const matched = new Set(Object.values(upload.matches));
  const needed = upload.fields.filter(({ name, required }) => required === 'always' && !matched.has(name));
  if (needed.length === 0 && matched.size > 0) return;
  const fields = (needed.length > 0 ? needed : upload.fields).map(({ name }) => name);
  throw new Refusal('FIELDS_UNMATCHED', `no column is matched with ${fields.join(', ')}`, { fields });
}
