import { join } from 'node:path';
import { foldName } from '@rowpipe/core';
import { choicesOf } from '../fields/choices-of.ts';
import type { Field } from '../fields/field.ts';
import { recallMatches } from '../fields/match-memory.ts';
import { isSure, suggestMatches } from '../fields/suggest-matches.ts';
import type { Call } from '../handler/call.ts';
import { surveyFile } from './survey-file.ts';
import type { Upload } from './upload.ts';

/** How many rows of a related table a column's samples are looked for in. */
const CHOICES_COMPARED = 1000;

export type ReceivedFile = Pick<
  Upload,
  'id' | 'importer' | 'name' | 'size' | 'file' | 'digest' | 'fields' | 'sheets' | 'revision'
>;

/** An upload as it is before any decision, when its file is read with this sheet and header row. */
export async function withReading(
  call: Call,
  folder: string,
  received: ReceivedFile,
  reading: Upload['reading'],
): Promise<Upload> {
  const { id, importer, name, size, file, digest, fields, sheets, revision } = received;
  const survey = await surveyFile(call, join(folder, file), reading);
  const memory = await recallMatches(call);
  const sure = [...suggestMatches(survey.columns, fields, memory, new Map())].filter(([, one]) => isSure(one));
  const choices = new Map<Field, Set<string>>();
  for (const field of sure.length < survey.columns.length ? fields : []) {
    if (sure.some(([, one]) => one.field === field.name)) continue;
    choices.set(field, new Set((await choicesOf(call, field, CHOICES_COMPARED)).map(foldName)));
  }
  const suggested = suggestMatches(survey.columns, fields, memory, choices);
  return {
    ...{ id, importer, name, size, file, digest, fields, sheets, revision, reading },
    survey: {
      ...survey,
      columns: survey.columns.map((column) => ({ ...column, suggestion: suggested.get(column.name) })),
    },
    matches: Object.fromEntries(sure.map(([column, { field }]) => [column, field])),
    ...{ confirmed: false, questions: [], formats: {}, edits: {}, replacements: [], excluded: [] },
  };
}
