import type { Row } from '@rowpipe/core';
import type { AnyBulkWriteOperation, Document } from 'mongodb';
import { isPlainName } from '../queries/filters.ts';
import type { Write } from './documents.ts';

const byId = (document: Row): Document => ({ _id: { $eq: document._id } });

function updateSpecification({ after, fields }: Write & { kind: 'update' }): Document | Document[] {
  const removed = fields.filter((field) => !Object.hasOwn(after, field));
  const set = Object.fromEntries(
    fields.filter((field) => !removed.includes(field)).map((field) => [field, after[field]]),
  );
  if (fields.every(isPlainName)) {
    const unset = removed.length > 0 && { $unset: Object.fromEntries(removed.map((field) => [field, true])) };
    return { ...(removed.length < fields.length && { $set: set }), ...unset };
  }
  // `$set` would take these names for paths or operators.
  return [
    { $replaceWith: { $mergeObjects: ['$$ROOT', { $literal: set }] } },
    ...removed.map((field) => ({ $replaceWith: { $unsetField: { field: { $literal: field }, input: '$$ROOT' } } })),
  ];
}

export function operationOf(write: Write): AnyBulkWriteOperation {
  if (write.kind === 'insert') return { insertOne: { document: write.after } };
  if (write.kind === 'delete') return { deleteOne: { filter: byId(write.before) } };
  return { updateOne: { filter: byId(write.before), update: updateSpecification(write) } };
}

/**
 * The same, but with an insert spelt as an upsert that matches nothing. A command holds only one kind of
 * operation, and this lets inserts and updates keep their order in one.
 */
export function updateOperationOf(write: Write): AnyBulkWriteOperation {
  if (write.kind !== 'insert') return operationOf(write);
  const filter = { ...byId(write.after), $nor: [{ _id: { $exists: true } }] };
  return { updateOne: { filter, update: [{ $replaceWith: { $literal: write.after } }], upsert: true } };
}
