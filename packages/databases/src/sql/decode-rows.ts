import { type Column, type Row, RowpipeError, type RunContext, setField } from '@rowpipe/core';
import type { SqlDialect } from './dialect.ts';

/** Turns a driver's values into row values, in place. The first `skip` of each row are no part of it. */
export function valueDecoder(
  dialect: SqlDialect,
  columns: readonly Column[],
  notice: RunContext['notice'] = () => {},
  skip = 0,
): (values: unknown[]) => unknown[] {
  const names = columns.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined) {
    throw new RowpipeError('COLUMN_MISMATCH', `the query gives two columns named "${repeated}"`, {
      hint: 'Give one of them another name with AS.',
    });
  }
  const all = columns.map(({ name, type }) =>
    // The only value that a decoder reports is an invalid date, which it reads as null.
    dialect.decoder(type, (message) =>
      notice(`${name}: ${message}`, undefined, { code: 'ZERO_DATE_READ_AS_NULL', facts: { column: name } }),
    ),
  );
  const positions = [...all.keys()].filter((at) => all[at]).map((at) => at + skip);
  const decoders = all.filter((decode) => decode !== undefined);
  return (values) => {
    for (let index = 0; index < positions.length; index++) {
      const raw = values[positions[index]];
      if (raw !== null) values[positions[index]] = decoders[index](raw as never);
    }
    return values;
  };
}

/** Makes rows from a driver's arrays. */
export function rowDecoder(
  dialect: SqlDialect,
  columns: readonly Column[],
  skip = 0,
): (rows: readonly unknown[][]) => Row[] {
  const decode = valueDecoder(dialect, columns, undefined, skip);
  const template: Row = {};
  for (const { name } of columns) setField(template, name, null);
  return (rows) =>
    rows.map((values) => {
      // A copy has `__proto__` as a field of its own if the template does, so plain assignment is safe.
      const row = { ...template };
      decode(values);
      for (let index = 0; index < columns.length; index++) row[columns[index].name] = values[index + skip];
      return row;
    });
}
