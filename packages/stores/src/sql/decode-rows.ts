import { type Column, type Row, RowpipeError, setField } from '@rowpipe/core';
import type { Dialect } from './dialect.ts';

export type RowDecoder = (rows: readonly unknown[][]) => Row[];

/** Makes rows from a driver's arrays, whose first `skip` values are no part of them. */
export function rowDecoder(
  dialect: Dialect,
  columns: readonly Column[],
  notice: (message: string) => void = () => {},
  skip = 0,
): RowDecoder {
  const names = columns.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined) {
    throw new RowpipeError('COLUMN_MISMATCH', `the query gives two columns named "${repeated}"`, {
      hint: 'Give one of them another name with AS.',
    });
  }
  const decoders = columns.map(({ name, type }) => dialect.decoder(type, (message) => notice(`${name}: ${message}`)));
  const template: Row = {};
  for (const name of names) setField(template, name, null);
  return (rows) =>
    rows.map((values) => {
      // A copy has `__proto__` as a field of its own if the template does, so plain assignment is safe.
      const row = { ...template };
      for (let index = 0; index < names.length; index++) {
        const raw = values[index + skip];
        const decode = decoders[index];
        if (raw !== null) row[names[index]] = decode ? decode(raw as never) : raw;
      }
      return row;
    });
}
