import { type Change, invalidOption, listOf, type Row, RowpipeError, showValue } from '@rowpipe/core';
import { allOf, fieldIn, rowOf } from '@rowpipe/stores/mongodb';
import type { Job } from './job.ts';

/** `deleteWhere` as a filter, in which every name and value is data. */
export function deleteFilter({ rules, encoder }: Job): Row {
  const conditions = Object.entries(rules.deleteWhere ?? {}).map(([field, wanted]) => {
    const values = listOf(wanted).map((value) => {
      const encoded = encoder.value(field, value);
      if (encoded === undefined)
        throw invalidOption('mongoSaver', `deleteWhere: ${field} cannot hold ${showValue(value)}`);
      return encoded;
    });
    return fieldIn(field, values);
  });
  return allOf(...conditions);
}

/** Refuses to delete on the word of a source that was not read to its end, or that has no rows. */
export function checkSource({ name, rules }: Job, complete: boolean, rows: number): void {
  const refuse = (why: string, hint: string): RowpipeError =>
    new RowpipeError('UNSAFE_OPERATION', `${why}, so ${rules.mode} deletes nothing`, { source: name, hint });
  if (!complete) throw refuse('a step stopped the reading early', 'Read the whole source, or use another mode.');
  if (rows === 0 && !rules.allowEmpty) throw refuse('the source has no rows', 'Set allowEmpty if that is intended.');
}

export function deleteChange({ rules }: Job, document: Row): Change {
  return { action: 'delete', key: rowOf(document, rules.keyed ? rules.key : ['_id']), before: rowOf(document) };
}
