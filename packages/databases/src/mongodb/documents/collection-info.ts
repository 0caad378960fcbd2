import { isPlainObject, type Row } from '@rowpipe/core';
import type { CollationOptions, Document, IndexDescriptionInfo } from 'mongodb';
import { collectionOf, type Link } from '../connection/link.ts';

/** What decides whether a collection takes a document. */
export interface CollectionInfo {
  readonly name: string;
  readonly exists: boolean;
  /** `collection`, `view` or `timeseries`. */
  readonly type: string;
  /** As `create` takes them, with each value in its BSON type. */
  readonly options: Document;
  /** All but the one on `_id`. */
  readonly indexes: readonly IndexDescriptionInfo[];
  readonly collation: CollationOptions | undefined;
}

const PLAIN_VALUES = { promoteValues: true, promoteLongs: true, useBigInt64: true, bsonRegExp: true, raw: false };

export async function describeCollection(link: Link, name: string): Promise<CollectionInfo> {
  const listing = { ...PLAIN_VALUES, nameOnly: false, readPreference: 'primary' } as const;
  const [found] = await link.db.listCollections({ name }, listing).toArray();
  const { type = 'collection', options = {} } = found ?? {};
  const indexes = found && type !== 'view' ? await collectionOf(link, name).indexes(PLAIN_VALUES) : [];
  return {
    name,
    type,
    options,
    exists: found !== undefined,
    indexes: indexes.filter((index) => index.name !== '_id_' && !index.clustered),
    collation: options.collation,
  };
}

/** Creates an empty collection that takes and refuses what the described one does. */
export async function createLike(link: Link, info: CollectionInfo, name: string): Promise<void> {
  const writeConcern = link.db.writeConcern?.w ? { writeConcern: { w: link.db.writeConcern.w } } : {};
  await link.db.command({ create: name, ...info.options, ...writeConcern });
  if (info.indexes.length === 0) return;
  // An index that is listed without a collation has the simple one, and must not inherit the collection's.
  const simple = info.collation ? { collation: { locale: 'simple' } } : {};
  const indexes = info.indexes.map(({ ns: _namespace, ...index }: Document) => ({ ...simple, ...index }));
  await link.db.command({ createIndexes: name, indexes, ...writeConcern });
}

/** The same without the settings by which the server removes documents on its own. */
export function withoutExpiry(info: CollectionInfo): CollectionInfo {
  const { expireAfterSeconds: _expiry, capped: _capped, size: _size, max: _max, ...options } = info.options;
  return { ...info, options, indexes: info.indexes.map(({ expireAfterSeconds: _after, ...index }) => index) };
}

/** Whether a change to these top-level fields could be refused by a validator or an index. */
export function mayRefuse({ options, indexes }: CollectionInfo, fields: readonly string[]): boolean {
  if (options.validator || options.capped) return true;
  return indexes.some(
    ({ key, partialFilterExpression }) =>
      partialFilterExpression ||
      Object.keys(key).some((path) => path === '_fts' || fields.includes(path.split('.')[0])),
  );
}

/** The BSON type of each top-level field for which an enforced `$jsonSchema` allows just one, null aside. */
export function declaredTypes({ options }: CollectionInfo): Map<string, string> {
  const properties: unknown = options.validator?.$jsonSchema?.properties;
  const types = new Map<string, string>();
  if (!isPlainObject(properties) || options.validationLevel === 'off' || options.validationAction === 'warn')
    return types;
  for (const [field, schema] of Object.entries(properties)) {
    const allowed = [(schema as Row).bsonType].flat().filter((type) => type !== 'null');
    if (allowed.length === 1 && typeof allowed[0] === 'string') types.set(field, allowed[0]);
  }
  return types;
}
