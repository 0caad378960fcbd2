import type { Transformer } from '../contracts/transformer.ts';
import { checkArgument, is } from '../errors/check-options.ts';
import { unknownColumn } from '../errors/nearest-name.ts';
import { getField } from '../values/fields.ts';
import { rowByRow, SKIP } from './row-by-row.ts';

/** Picks fields by name or position, and skips the rows that lack the first. */
export function fieldPicker<T>(
  owner: string,
  fields: readonly (string | number)[],
  build: (values: unknown[]) => unknown,
): Transformer<T, unknown> {
  for (const field of fields) checkArgument(owner, 'a field', field, is.either(is.string, is.integer(0)));
  return {
    open: ({ shape: { columns, source } }) => {
      const names = columns?.map(({ name }) => name);
      for (const field of fields) {
        if (!names || (typeof field === 'number' ? field < names.length : names.includes(field))) continue;
        if (typeof field === 'number' && (field !== fields[0] || names.length === 0)) continue;
        throw unknownColumn(`there is no column ${JSON.stringify(field)}`, String(field), names, source);
      }
      const pick = (row: T, field: string | number): unknown => {
        const name = typeof field === 'string' ? field : (names ?? Object.keys(Object(row)))[field];
        return (name === undefined ? undefined : getField(Object(row), name)) ?? null;
      };
      return {
        transform: (batch) =>
          rowByRow(batch, (row) => {
            const values = fields.map((field) => pick(row, field));
            return values[0] === null ? SKIP : build(values);
          }),
      };
    },
  };
}
