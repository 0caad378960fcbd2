import type { Document, IndexDescriptionInfo } from 'mongodb';
import {
  type Catalog,
  type IndexDefinition,
  type LeftOut,
  NOT_COPIED,
  NOT_TRANSLATED,
  type Statement,
  type TableDefinition,
} from '../../catalog/index.ts';
import type { Database } from '../../contracts/index.ts';
import type { Link, Runner } from '../connection/link.ts';
import { mongoError } from '../connection/mongo-error.ts';
import { MongoStore } from '../connection/mongo-store.ts';
import { mongoStoreOf } from '../connection/mongo-store-of.ts';
import { type CollectionInfo, describeCollection } from './collection-info.ts';

/** In SQL, rows with a null do not clash in a unique index. */
const NOT_NULL = { $type: ['number', 'string', 'bool', 'date', 'binData', 'objectId', 'object'] };

async function using<T>(database: Database, work: (link: Link) => Promise<T>): Promise<T> {
  const { link } = mongoStoreOf(database, 'copy');
  return work(link).catch((error) => Promise.reject(mongoError(error, link.label)));
}

const command = (document: Document): Statement => ({
  text: `db.runCommand(${JSON.stringify(document, (_, value) => (typeof value === 'bigint' ? Number(value) : value))})`,
  run: (database) => using(database, ({ db }) => db.command(document)),
});

function indexOf({ name = '', key, unique = false, ...options }: IndexDescriptionInfo): IndexDefinition {
  const fields = Object.entries(key);
  const isPartial = Object.entries(options.partialFilterExpression ?? {}).some(
    ([field, rule]) => !Object.hasOwn(key, field) || JSON.stringify(rule) !== JSON.stringify(NOT_NULL),
  );
  const special = isPartial || options.collation || options.expireAfterSeconds !== undefined;
  const plain = !special && fields.every(([field, order]) => typeof order !== 'string' && !/[.$]/.test(field));
  const parts = fields.map(([field, order]) => ({ name: field, descending: Number(order) < 0 }));
  return { name, unique, parts: plain ? parts : undefined };
}

function portableIndexes({ columns, indexes }: TableDefinition): Document[] {
  return indexes.flatMap(({ name, unique, parts = [] }) => {
    if (parts.length === 1 && parts[0].name === '_id') return [];
    const nullable = parts.filter((part) => columns.some((column) => column.name === part.name && column.nullable));
    const filter = Object.fromEntries(nullable.map((part) => [part.name, NOT_NULL]));
    const key = Object.fromEntries(parts.map((part) => [part.name, part.descending ? -1 : 1]));
    return { name, key, unique, ...(unique && nullable.length > 0 && { partialFilterExpression: filter }) };
  });
}

function rulesOf({ columns, foreignKeys }: TableDefinition): LeftOut[] {
  const named = {
    'not null': columns.filter(({ nullable }) => !nullable),
    default: columns.filter((column) => column.default),
    'generated id': columns.filter(({ nextId }) => nextId !== undefined),
    'foreign key': foreignKeys,
  };
  return Object.entries(named)
    .filter(([, found]) => found.length > 0)
    .map(([kind, found]) => ({ kind, name: found.map(({ name }) => name).join(', '), reason: 'MongoDB has none' }));
}

async function list(database: Database): ReturnType<Catalog['list']> {
  const all = await using(database, ({ db }) => db.listCollections({}, { nameOnly: true }).toArray());
  const found = all.filter(({ name }) => !name.startsWith('system.')).sort((a, b) => (a.name < b.name ? -1 : 1));
  return {
    tables: found.filter(({ type }) => type !== 'view').map(({ name }) => name),
    others: found.filter(({ type }) => type === 'view').map(({ name }) => ({ kind: 'view', name, reason: NOT_COPIED })),
  };
}

/** A snapshot must wait until most members of a replica set have the latest write. */
const SNAPSHOT_WAIT_MS = 10_000;

/** A standalone server has no snapshots, and neither has one before MongoDB 5. */
async function withSnapshot<T>(database: Database, work: (snapshot: Database) => Promise<T>): Promise<T> {
  const { link } = mongoStoreOf(database, 'copy');
  if (!link.hasTransactions) return work(database);
  const { operationTime } = await using(database, ({ db }) => db.command({ ping: 1 }));
  const readConcern = { level: 'snapshot', atClusterTime: operationTime };
  const session = link.db.client.startSession({ snapshot: true });
  try {
    // The first read fixes the session's moment, whatever it finds.
    const first = { find: 'rowpipe_snapshot', readConcern, maxTimeMS: SNAPSHOT_WAIT_MS };
    const started = await link.db.command(first, { session }).catch(() => undefined);
    // A session takes one operation at a time.
    let last: Promise<unknown> = Promise.resolve();
    const snapshot: Runner = (operation) => {
      const result = last.then(() => operation(session));
      last = result.catch(() => {});
      return result;
    };
    return await work(started ? new MongoStore({ ...link, snapshot }).database() : database);
  } finally {
    await session.endSession();
  }
}

export const catalog: Catalog<CollectionInfo> = {
  names: { longest: 190, unit: 'bytes', foldsCase: false, hasSchemas: true, indexesPerTable: true },
  checksNewKeys: true,
  parallelLoads: 3,
  list,
  withSnapshot,

  async read(database, name) {
    const info = await using(database, (link) => describeCollection(link, name));
    const primary = { name: `${name}_pkey`, unique: true, primary: true, parts: [{ name: '_id' }] };
    return {
      ...{ name, columns: [], foreignKeys: [], leftOut: [], native: info },
      indexes: [primary, ...info.indexes.map(indexOf)],
      nativeOnly: Object.keys(info.options).map((option) => ({ kind: 'option', name: option, reason: NOT_TRANSLATED })),
    };
  },
  // Making an index that exists does nothing.
  usedNames: async () => [],

  async ddl(_database, table) {
    const { name, native } = table;
    // An index that is listed without a collation has the simple one, and must not inherit the collection's.
    const simple = native?.collation ? { collation: { locale: 'simple' } } : {};
    const indexes = native?.indexes.map(({ ns: _ns, ...index }: Document) => ({ ...simple, ...index }));
    return {
      prerequisites: [],
      create: [command({ create: name, ...native?.options })],
      indexes: (indexes ?? portableIndexes(table)).map((index) => command({ createIndexes: name, indexes: [index] })),
      foreignKeys: [],
      leftOut: rulesOf(table),
    };
  },

  async drop(database, tables) {
    for (const table of tables) await mongoStoreOf(database, 'copy').dropTable(table);
  },
};
