import { type Change, invalidOption, listOf, type Row, showValue } from '@rowpipe/core';
import { allOf, fieldIn, rowOf } from '@rowpipe/databases/mongodb';
import type { Job } from './job.ts';

/** `deleteWhere` and the view as a filter, in which every name and value is data. */
export function deleteFilter({ rules, encoder, view }: Job): Row {
  const conditions = Object.entries(rules.deleteWhere ?? {}).map(([field, wanted]) => {
    const values = listOf(wanted).map((value) => {
      const encoded = encoder.value(field, value);
      if (encoded === undefined)
        throw invalidOption('mongoSaver', `deleteWhere: ${field} cannot hold ${showValue(value)}`);
      return encoded;
    });
    return fieldIn(field, values);
  });
  return allOf(view?.filter, ...conditions);
}

export function deleteChange({ rules }: Job, document: Row): Change {
  return { action: 'delete', key: rowOf(document, rules.keyed ? rules.key : ['_id']), before: rowOf(document) };
}
