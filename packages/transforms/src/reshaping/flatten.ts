import {
  checkOptions,
  fieldConflict,
  is,
  isPlainObject,
  type Row,
  rowByRow,
  setField,
  type Transformer,
} from '@rowpipe/core';
import { fieldsWhere, isRow, requireRow } from '../paths/index.ts';

export interface FlattenOptions {
  /** Joins the names; a dot by default. */
  readonly separator?: string;
  /** `number` (the default) gives each item a field, from 0; `keep` leaves lists whole. */
  readonly lists?: 'number' | 'keep';
}

/**
 * Turns nested objects into fields such as `address.city`. Empty objects and lists stay as they are.
 *
 * @example
 * from(jsonReader('people.json')).through(flatten({ separator: '_' })); // { address: { city } } to { address_city }
 */
export function flatten<In = Row>(options: FlattenOptions = {}): Transformer<In, Row> {
  checkOptions('flatten', options, { separator: is.name, lists: is.oneOf('number', 'keep') });
  const { separator = '.', lists = 'number' } = options;
  const opens = (value: unknown): value is Row =>
    (isPlainObject(value) || (lists === 'number' && Array.isArray(value))) && Object.keys(value).length > 0;
  const spread = (object: Row, prefix: string, flat: Row): Row => {
    for (const name of Object.keys(object)) {
      const value = object[name];
      const field = prefix + name;
      if (opens(value)) spread(value, field + separator, flat);
      else if (Object.hasOwn(flat, field))
        throw fieldConflict('is a second value for this name; choose another separator', field, value);
      else if (value !== undefined) setField(flat, field, value);
    }
    return flat;
  };
  return {
    open: () => ({
      transform: (batch) => rowByRow(batch, (row) => spread(requireRow(row), '', {})),
      salvage: (row) => (isRow(row) ? fieldsWhere(row, (name) => !opens(row[name])) : {}),
      rolledBack: () => {},
    }),
  };
}
