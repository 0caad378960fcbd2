import { getField, type SaveContext, type Saver } from '@rowpipe/core';
import type { Write } from '@rowpipe/databases/mongodb';

const EMPTY_IS_ABSENT = Symbol('an empty value equals an absent field');

/**
 * Has a collection's saver leave a document alone if its row only brings null or an empty list for fields that it
 * lacks, as in a table. An export to CSV has an empty cell for such a field, and must import as unchanged.
 */
export const takingEmptyForAbsent = <T>(saver: Saver<T>): Saver<T> => ({
  ...saver,
  open: (context) => saver.open({ ...context, [EMPTY_IS_ABSENT]: true } as SaveContext),
});

const isEmpty = (value: unknown): boolean => (value ?? null) === null || (Array.isArray(value) && value.length === 0);

/** Whether an update of these fields is no change to such a saver. */
export const onlyFillsInEmpty = (
  context: SaveContext,
  { before, after, fields }: Write & { kind: 'update' },
): boolean =>
  EMPTY_IS_ABSENT in context &&
  fields.every((field) => (getField(before, field) ?? null) === null && isEmpty(getField(after, field)));
