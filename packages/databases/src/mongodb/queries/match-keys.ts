import { getField, type Row } from '@rowpipe/core';
import type { CollationOptions } from 'mongodb';
import type { Link } from '../connection/link.ts';
import type { Documents, QueryOptions } from '../documents/documents.ts';
import { identityOf } from '../values/identity.ts';
import { keysIn, queryParts } from './filters.ts';

export type Key = readonly unknown[];

/** The stored documents with one key. Keys that the database finds equal share one such list. */
export type Match = Row[];

const identityOfKey = (key: Key): string => identityOf(key.length === 1 ? key[0] : key);

/** Looks up keys of BSON values, in a query for each few thousand. */
export async function matchKeys(
  link: Link,
  documents: Documents,
  fields: readonly string[],
  keys: readonly Key[],
  options?: QueryOptions,
): Promise<Match[]> {
  const identities = keys.map(identityOfKey);
  const distinct = new Map(identities.map((identity, index) => [identity, keys[index]]));
  const overhead = fields.join('').length * 3 + fields.length * 40;
  const found = new Map<string, Row>();
  for (const part of queryParts([...distinct], ([identity]) => identity.length * 3 + overhead)) {
    const filter = keysIn(
      fields,
      part.map(([, key]) => key),
    );
    for (const document of await documents.find(filter, options)) found.set(identityOf(document._id), document);
  }
  const stored = [...found.values()].map((document) => {
    const key = fields.map((field) => getField(document, field) ?? null);
    return { document, key, identity: identityOfKey(key) };
  });
  const { collation } = documents.info;
  const all = collation && new Map([...distinct, ...stored.map(({ identity, key }) => [identity, key] as const)]);
  const matches = all ? await groupByCollation(link, all, collation) : new Map<string, Match>();
  for (const identity of distinct.keys()) if (!matches.has(identity)) matches.set(identity, []);
  for (const { identity, document } of stored) matches.get(identity)?.push(document);
  return identities.map((identity) => matches.get(identity) as Match);
}

/** Asks the server which keys are equal, since only it knows its collations. */
async function groupByCollation(
  link: Link,
  keys: ReadonlyMap<string, Key>,
  collation: CollationOptions,
): Promise<Map<string, Match>> {
  const identities = [...keys.keys()];
  const $documents = { $literal: [...keys.values()].map((key, index) => ({ key, index })) };
  const pipeline = [{ $documents }, { $group: { _id: '$key', indexes: { $push: '$index' } } }, { $unset: '_id' }];
  const matches = new Map<string, Match>();
  for await (const { indexes } of link.db.aggregate(pipeline, { collation })) {
    const shared: Match = [];
    for (const index of indexes) matches.set(identities[Number(index)], shared);
  }
  return matches;
}
