import { foldName, nearestName } from '@rowpipe/core';
import { readBoolean, readDate, readNumber } from '@rowpipe/text/values';
import type { ColumnView, FieldKind, Suggestion } from '../api/views.ts';
import type { Field } from './field.ts';
import { layoutOf, type MatchMemory } from './match-memory.ts';

/** Whether a suggestion is more than a guess, so that it holds without being confirmed. */
export const isSure = ({ basis }: Suggestion): boolean => basis !== 'spelling' && basis !== 'values';

const namesOf = ({ name, label, aliases }: Field): string[] => [name, label, ...aliases];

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

const mostly = (samples: readonly string[], test: (text: string) => unknown): boolean =>
  samples.length > 0 && samples.filter((text) => test(text.trim())).length >= samples.length * ENOUGH;

/** The kinds of field that a column's values look like, the likeliest first. None for plain text. */
const lookOf = (samples: readonly string[]): readonly FieldKind[] =>
  LOOKS.find(([, test]) => mostly(samples, test))?.[0] ?? [];

function isCalled(field: Field, names: readonly string[], heading: string): boolean {
  const folded = foldName(field.multiple ? heading.replace(/\d+$/, '') : heading);
  return names.some((name) => foldName(name) === folded);
}

/** `nearestName` alone would take `Date` for `Name`. */
function isSpelledLike(heading: string, name: string): boolean {
  const [a, b] = [foldName(heading), foldName(name)];
  return (a[0] === b[0] || a.includes(b) || b.includes(a)) && nearestName(heading, [name]) !== undefined;
}

/**
 * Suggests a field for each column, by the surest sign first. `choices` has the folded values of the fields that take
 * only certain ones.
 */
export function suggestMatches(
  columns: readonly ColumnView[],
  fields: readonly Field[],
  memory: MatchMemory,
  choices: ReadonlyMap<Field, ReadonlySet<string>>,
): Map<string, Suggestion> {
  const suggested = new Map<string, Suggestion>();
  const free = new Set(fields);
  const openColumns = (): ColumnView[] => columns.filter(({ name }) => !suggested.has(name));
  const pass = (basis: Suggestion['basis'], fits: (column: ColumnView, field: Field) => boolean): void => {
    for (const column of openColumns()) {
      const found = [...free].filter((field) => fits(column, field));
      const field = found.length === 1 ? found[0] : basis === 'spelling' ? nearestOf(column, found) : undefined;
      // Of two columns of dates, neither is the likelier.
      const hasRival = (): boolean => openColumns().some((other) => other !== column && fits(other, field as Field));
      if (!field || (basis === 'values' && !field.multiple && hasRival())) continue;
      suggested.set(column.name, { field: field.name, basis });
      if (!field.multiple) free.delete(field);
    }
  };

  const layout = layoutOf(columns.map(({ name }) => name));
  const confirmed = memory.layouts.find(([other]) => other === layout)?.[1];
  const fieldOfColumn = new Map(confirmed);
  const agrees = ({ name }: ColumnView, field: Field): boolean =>
    (fieldOfColumn.get(name) ?? field.name) === field.name;
  const remembered = new Map(memory.headings);
  pass(
    'remembered',
    ({ name }, field) => fieldOfColumn.get(name) === field.name && !isCalled(field, namesOf(field), name),
  );
  pass('name', (column, field) => column.name === field.name && agrees(column, field));
  pass('name', (column, field) => isCalled(field, [field.name, field.label], column.name) && agrees(column, field));
  pass('alias', ({ name }, field) => isCalled(field, field.aliases, name));
  pass('remembered', ({ name }, field) => remembered.get(foldName(name)) === field.name);
  // The other columns of this layout were left out on purpose.
  if (confirmed) return suggested;

  const looks = new Map(columns.map((column) => [column, lookOf(column.samples)]));
  const isAmong = ({ samples }: ColumnView, field: Field): boolean =>
    mostly(samples, (text) =>
      choices.get(field)?.has(foldName(field.separator ? text.split(field.separator)[0] : text)),
    );
  pass('values', (column, field) => looks.get(column)?.length === 0 && isAmong(column, field));
  pass('spelling', (column, field) => {
    const clashes = looks.get(column)?.[0] === 'email' && field.kind !== 'email';
    return !clashes && namesOf(field).some((name) => isSpelledLike(column.name, name));
  });
  for (const rank of [0, 1]) pass('values', (column, field) => looks.get(column)?.[rank] === field.kind);
  return suggested;
}

function nearestOf(column: ColumnView, fields: readonly Field[]): Field | undefined {
  const nearest = nearestName(column.name, fields.flatMap(namesOf));
  return fields.find((field) => nearest !== undefined && namesOf(field).includes(nearest));
}
