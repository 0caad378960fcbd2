import {
  checkArgument,
  is,
  type Row,
  rejectRow,
  rowByRow,
  setField,
  type Transformer,
  withoutRejectFields,
} from '@rowpipe/core';
import { requireRow } from '../paths/index.ts';

function methodsOf(type: new () => object): Set<string> {
  const names = new Set<string>();
  for (let prototype = type.prototype; prototype; prototype = Object.getPrototypeOf(prototype)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (typeof value === 'function') names.add(name);
    }
  }
  return names;
}

/**
 * Makes an instance of a class for each row, and assigns it the row's fields, so that its setters run and an
 * absent field keeps its initial value. For a constructor that takes arguments, use `map`.
 *
 * @example
 * const books = await from(csvReader('books.csv')).through(toInstances(Book)).toArray();
 */
export function toInstances<Instance extends object, In = Row>(type: new () => Instance): Transformer<In, Instance> {
  checkArgument(
    'toInstances',
    'its argument',
    type,
    is.check('a class', (value) => typeof value === 'function' && 'prototype' in value),
  );
  const methods = methodsOf(type);
  const instanceOf = (row: In): Instance => {
    const instance = new type();
    for (const [field, value] of Object.entries(withoutRejectFields(requireRow(row)))) {
      if (methods.has(field))
        throw rejectRow(`would replace a method of ${type.name}`, {
          field,
          value,
          code: 'COLUMN_MISMATCH',
          reasonCode: 'FIELD_CONFLICT',
          facts: { field },
        });
      if (value !== undefined) setField(instance as Row, field, value);
    }
    return instance;
  };
  return { open: () => ({ transform: (batch) => rowByRow(batch, instanceOf), rolledBack: () => {} }) };
}
