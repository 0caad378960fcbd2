import { readBoolean, readDate, readNumber } from '@rowpipe/text/values';
import type { FieldKind } from '../api/views.ts';

/** Real columns have bad cells, so most of the samples suffice. */
const ENOUGH = 0.6;

/** In order: a date or a whole number would also pass for a phone number. */
const LOOKS: readonly (readonly [readonly FieldKind[], (text: string) => unknown])[] = [
  [['email'], (text) => /^[^\s@]+@[^\s@]+$/.test(text)],
  [['url'], (text) => /^(https?:\/\/|www\.)\S+$/i.test(text)],
  [['uuid'], (text) => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)],
  [['date', 'datetime'], (text) => /\D/.test(text) && (readDate(text, 'dmy') ?? readDate(text, 'mdy'))],
  [['time'], (text) => /^\d{1,2}:\d{2}(:\d{2})?$/.test(text)],
  [['boolean'], (text) => /\D/.test(text) && readBoolean(text) !== undefined],
  [['phone'], (text) => /^[+0(][\d\s()/-]{6,}$/.test(text)],
  [['integer', 'number'], (text) => /^-?\d+$/.test(text)],
  [['number'], (text) => readNumber(text, '.') ?? readNumber(text, ',')],
];

export const mostly = (samples: readonly string[], test: (text: string) => unknown): boolean =>
  samples.length > 0 && samples.filter((text) => test(text.trim())).length >= samples.length * ENOUGH;

/** The kinds of field that a column's values look like, the likeliest first. None for plain text. */
export const lookOf = (samples: readonly string[]): readonly FieldKind[] =>
  LOOKS.find(([, test]) => mostly(samples, test))?.[0] ?? [];
