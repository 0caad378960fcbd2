import {
  checkArgument,
  checkOptions,
  invalidOption,
  is,
  type OptionChecks,
  type ReadBatch,
  type ReadContext,
  type Reader,
  type Row,
  RowpipeError,
  suggestName,
} from '@rowpipe/core';
import { cannotConfine, type Database, requireScope } from '@rowpipe/databases/contracts';
import {
  allOf,
  type MongoStore,
  mongoError,
  mongoStoreOf,
  queryValue,
  rowOf,
  type ViewedCollection,
} from '@rowpipe/databases/mongodb';

export interface MongoReaderOptions {
  /** A query in MongoDB's own language, such as `{ price: { $gt: 10 } }`. */
  readonly filter?: object;
  /** The fields to read, such as `{ name: 1, _id: 0 }`. */
  readonly projection?: object;
  /** Such as `{ name: 1, created: -1 }`. Without it the order is the server's. */
  readonly sort?: Readonly<Record<string, 1 | -1>>;
  /** Aggregation stages. They run after `filter`, and before `sort` and `projection`. */
  readonly pipeline?: readonly object[];
}

const OPTIONS: OptionChecks<MongoReaderOptions> = {
  filter: is.object,
  projection: is.object,
  sort: is.check(
    'an object of 1 and -1',
    (value) => is.object.accepts(value) && Object.values(value as object).every((order) => order === 1 || order === -1),
  ),
  pipeline: is.listOf(is.object),
};

/** The aggregation stages that see nothing but the documents which they are given. */
const LOCAL_STAGES = new Set([
  ...['$match', '$project', '$addFields', '$set', '$unset', '$replaceRoot', '$replaceWith', '$redact', '$unwind'],
  ...[
    '$group',
    '$bucket',
    '$bucketAuto',
    '$count',
    '$sortByCount',
    '$setWindowFields',
    '$sort',
    '$skip',
    '$limit',
    '$sample',
  ],
]);

/** The filter of the documents that the database's scope allows, if it has one. */
async function scopeFilter(store: MongoStore, name: string): Promise<Row | undefined> {
  if (!store.scope) return undefined;
  const table: ViewedCollection = await store.withSession((session) => session.table(name));
  requireScope('mongoReader', table);
  return table.view?.filter;
}

/** Stated in full, since the user's client may be set otherwise. */
const ROW_VALUES = {
  promoteValues: true,
  promoteLongs: true,
  useBigInt64: true,
  promoteBuffers: false,
  bsonRegExp: true,
  raw: false,
} as const;

/**
 * Reads a collection, a view or an aggregation through one cursor.
 *
 * @example
 * from(mongoReader(db, 'orders', { filter: { status: 'paid' }, sort: { _id: 1 } }))
 */
export function mongoReader<T = Row>(
  database: Database,
  collection: string,
  options: MongoReaderOptions = {},
): Reader<T> {
  const store = mongoStoreOf(database, 'mongoReader');
  checkArgument('mongoReader', 'the collection', collection, is.name);
  checkOptions('mongoReader', options, OPTIONS);
  if (options.pipeline?.some((stage) => '$out' in stage || '$merge' in stage)) {
    throw invalidOption('mongoReader', 'a pipeline that is read cannot have $out or $merge', 'Write with mongoSaver.');
  }
  const reaching = options.pipeline?.flatMap(Object.keys).find((stage) => !LOCAL_STAGES.has(stage));
  if (store.scope && reaching) throw cannotConfine('mongoReader', `the stage ${reaching}`, 'Use relate or lookup.');
  return {
    async *read(context) {
      context.describe({ source: collection, extendedJson: true });
      try {
        const batches = store.link.snapshot
          ? readSnapshot(store, collection, context)
          : readDocuments(store, collection, options, context);
        yield* batches as AsyncIterable<ReadBatch<T>>;
      } catch (error) {
        throw mongoError(error, collection);
      }
    },
  };
}

/** The server's codes for a snapshot that is too old, and for one that a collection cannot be read from. */
const SNAPSHOT_LOST = [239, 246];

/**
 * Reads a whole collection from the database's snapshot. The server keeps that for five minutes by default, so the
 * documents come in the order of their ids, and a longer read goes on after the last one without the snapshot.
 */
async function* readSnapshot(store: MongoStore, name: string, context: ReadContext): AsyncGenerator<ReadBatch> {
  const [listed] = await store.link.db.listCollections({ name }, { nameOnly: false }).toArray();
  const isOrdinary = listed?.type === 'collection' && !listed.options?.capped;
  const sort = isOrdinary ? ({ _id: 1 } as const) : undefined;
  let last: Row | undefined;
  try {
    if (isOrdinary) {
      for await (const batch of readDocuments(store, name, { sort }, context, store.link.snapshot)) {
        last = batch.rows.at(-1) ?? last;
        yield batch;
      }
      return;
    }
  } catch (error) {
    if (!SNAPSHOT_LOST.includes(Object(error).code)) throw error;
  }
  const reason = isOrdinary
    ? 'the server no longer has the snapshot (see minSnapshotHistoryWindowInSeconds)'
    : 'a capped or time series collection has no snapshot';
  context.notice(`${reason}, so later writes may show in it`, undefined, { code: 'NO_SNAPSHOT' });
  // In a plain filter, `$gt` would pass over the ids of other types.
  const filter = last && { $expr: { $gt: ['$_id', { $literal: last._id }] } };
  yield* readDocuments(store, name, { sort, filter }, context);
}

async function* readDocuments(
  store: MongoStore,
  name: string,
  options: MongoReaderOptions,
  { batchSize, signal, progress, since }: ReadContext,
  run = store.run,
): AsyncGenerator<ReadBatch> {
  const { db, driver } = store.link;
  const { projection, sort } = options;
  // Text may hold a time in several forms, and a pipeline may rename the field, so the run sorts those out itself.
  const unseen =
    since && typeof since.value !== 'string' && !options.pipeline && !since.field.includes('.')
      ? { $and: [options.filter ?? {}, { [since.field]: { $not: { $lt: since.value } } }] }
      : options.filter;
  const wanted = unseen && (queryValue(unseen, driver) as object);
  const inScope = await scopeFilter(store, name);
  const filter = inScope ? allOf(inScope, wanted) : wanted;
  const pipeline = options.pipeline && (queryValue(options.pipeline, driver) as object[]);
  const collection = db.collection(name);
  const [listed] = await db.listCollections({ name }, { nameOnly: true, authorizedCollections: true }).toArray();
  const total =
    listed?.type === 'collection' && !filter && !pipeline ? Number(await collection.estimatedDocumentCount()) : 0;
  // Only the wait for the first batch is broken off: later, the driver would leave the cursor open on the server.
  const firstBatch = new AbortController();
  const giveUp = (): void => firstBatch.abort(signal.reason);
  signal.throwIfAborted();
  signal.addEventListener('abort', giveUp);
  const cursor = await run(async (session) => {
    const readConcern = session?.snapshotEnabled ? ('snapshot' as const) : undefined;
    const common = {
      ...ROW_VALUES,
      ...(readConcern && { readConcern }),
      batchSize,
      session,
      signal: session ? undefined : firstBatch.signal,
    };
    if (!pipeline) return collection.find(filter ?? {}, { ...common, projection, sort, allowDiskUse: sort && true });
    const stage = (operator: string, value?: object): object[] =>
      Object.keys(value ?? {}).length > 0 ? [{ [operator]: value }] : [];
    const stages = [...stage('$match', filter), ...pipeline, ...stage('$sort', sort), ...stage('$project', projection)];
    return collection.aggregate(stages, { ...common, allowDiskUse: true });
  });
  let done = 0;
  try {
    while (await run(() => cursor.hasNext())) {
      signal.removeEventListener('abort', giveUp);
      const rows = cursor.readBufferedDocuments().map((document) => rowOf(document));
      done += rows.length;
      progress(done, total);
      yield { rows };
    }
  } finally {
    await run(() => cursor.close());
  }
  // Judged last, since a collection that a shared transaction has created can be read but is not listed.
  if (done === 0 && !listed) {
    const names = await store.withSession((session) => session.tableNames());
    throw new RowpipeError('NOT_FOUND', `there is no collection "${name}"`, {
      source: store.label,
      hint: suggestName(name, names),
    });
  }
}
