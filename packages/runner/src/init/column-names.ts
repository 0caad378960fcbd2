import { foldName, matchName } from '@rowpipe/core';
import type { Reference } from './stored-table.ts';

/** The longest column name that every engine allows. */
const LONGEST_NAME = 60;

/** `Unit Price` and `unitPrice` become `unit_price`. */
export function snakeCase(name: string): string {
  const words = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return words.join('_').toLowerCase().slice(0, LONGEST_NAME);
}

/** A different column for each heading: one of the table's, or none; or, without a table, a new name. */
export function columnsFor(headings: readonly string[], stored: readonly string[] | undefined): (string | undefined)[] {
  const taken = new Set<string>();
  return headings.map((heading, at) => {
    const wanted = stored ? matchName(heading, stored) : snakeCase(heading) || `column_${at + 1}`;
    if (wanted === undefined || (stored && taken.has(foldName(wanted)))) return undefined;
    let column = wanted;
    for (let count = 2; taken.has(foldName(column)); count++) column = `${wanted}_${count}`;
    taken.add(foldName(column));
    return column;
  });
}

/** For each heading without a column, the free foreign key that is named after it: `category_id` for `Category`. */
export function referencesFor(
  headings: readonly string[],
  columns: readonly (string | undefined)[],
  references: readonly Reference[],
): (Reference | undefined)[] {
  const wanted = headings.map((heading, at) => (columns[at] === undefined ? `${heading}_id` : ''));
  const free = references.map(({ as }) => as).filter((name) => !columns.includes(name));
  return columnsFor(wanted, free).map((name) => references.find(({ as }) => as === name));
}
