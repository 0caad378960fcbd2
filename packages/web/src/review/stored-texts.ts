import { getField, listOf, matchName, type Row } from '@rowpipe/core';
import { storeOf } from '@rowpipe/databases/contracts';
import type { Converter } from '@rowpipe/transforms/converters';
import type { CellText } from '../api/views.ts';
import { cellText } from '../fields/cell-text.ts';
import type { Field, RelatedTable } from '../fields/field.ts';
import { type Call, databaseOf, definitionOf } from '../handler/call.ts';

/** Runs a field's converters backwards, so that 1250 cents show as `12.50`. A value that has no way back stays. */
async function inverted(call: Call, { column = '' }: Field, stored: unknown): Promise<unknown> {
  const entry = definitionOf(call).entries.find((one) => one.kind === 'field' && matchName(one.target, [column]));
  const converters = listOf(entry?.kind === 'field' ? entry.field.convert : undefined) as readonly Partial<Converter>[];
  try {
    let value = stored;
    for (const converter of converters.toReversed()) {
      if (!converter.invert) return stored;
      value = await converter.invert(value, 1);
    }
    return value;
  } catch {
    return stored;
  }
}

async function relatedTexts(
  call: Call,
  { table, match, link }: RelatedTable,
  rows: readonly Row[],
): Promise<(CellText | undefined)[]> {
  const keys = rows.map((row) => link?.columns.map((column) => getField(row, column)) ?? [undefined]);
  const known = keys.filter((key) => !key.includes(undefined));
  if (!link || known.length === 0) return [];
  const store = storeOf(await databaseOf(call), 'importHandler');
  const found = await store.withSession((session) => session.find(table, link.references, known, { columns: [match] }));
  return keys.map((key) =>
    known.includes(key) ? cellText(Object.values(found[known.indexOf(key)][0] ?? {})[0]) : undefined,
  );
}

/** What stored rows hold for a field, as a file would write it: a category's name, not its id. Nothing where a row lacks it. */
export async function storedTexts(call: Call, field: Field, rows: readonly Row[]): Promise<(CellText | undefined)[]> {
  if (field.related) return relatedTexts(call, field.related, rows);
  const values = rows.map((row) => (field.column === undefined ? undefined : getField(row, field.column)));
  return Promise.all(
    values.map(async (value) => (value === undefined ? undefined : cellText(await inverted(call, field, value)))),
  );
}
