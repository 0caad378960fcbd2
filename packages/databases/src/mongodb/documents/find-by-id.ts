import type { Row } from '@rowpipe/core';
import type { Document } from 'mongodb';
import { pathIn, queryParts } from '../queries/filters.ts';
import { identityOf } from '../values/identity.ts';
import type { Documents } from './documents.ts';

/** Filters that together match the documents with the ids of these. */
export function* idFilters(documents: readonly Row[]): Generator<Document> {
  const ids = documents.map(({ _id }) => _id);
  for (const part of queryParts(ids, (id) => identityOf(id).length * 3)) yield pathIn('_id', part);
}

/** For each document, the one with its id in a collection. */
export async function findById(
  within: Documents,
  documents: readonly Row[],
  projection?: Document,
): Promise<(Row | undefined)[]> {
  const found = new Map<string, Row>();
  for (const filter of idFilters(documents)) {
    for (const document of await within.find(filter, { projection })) found.set(identityOf(document._id), document);
  }
  return documents.map(({ _id }) => found.get(identityOf(_id)));
}

/** Those of the documents whose id a collection lacks. */
export async function missingFrom(within: Documents, documents: readonly Row[]): Promise<Row[]> {
  const found = await findById(within, documents, { _id: 1 });
  return documents.filter((_, index) => found[index] === undefined);
}
