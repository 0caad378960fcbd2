import type { Row } from '@rowpipe/core';
import type { AnyBulkWriteOperation, Collection, Document, MongoBulkWriteError } from 'mongodb';
import { collectionOf, EXACT_VALUES, type Link, type Runner } from '../connection/link.ts';
import { isDisconnection, unknownOutcome } from '../connection/mongo-error.ts';
import { type CollectionInfo, mayRefuse } from './collection-info.ts';
import type { Documents, Failure, Failures, QueryOptions, Write } from './documents.ts';
import { operationOf, updateOperationOf } from './write-operations.ts';

const PAGE = 1000;

export interface StoredOptions {
  readonly run: Runner;
  /** Each write is final as soon as the server has it, so a lost answer leaves its outcome unknown. */
  readonly permanent: boolean;
}

/** A collection on the server. */
export class StoredDocuments implements Documents {
  readonly info: CollectionInfo;
  readonly collection: Collection;
  readonly #label: string;
  readonly #run: Runner;
  readonly #permanent: boolean;

  constructor(link: Link, info: CollectionInfo, { run, permanent }: StoredOptions) {
    this.info = info;
    this.collection = collectionOf(link, info.name);
    this.#label = link.label;
    this.#run = run;
    this.#permanent = permanent;
  }

  find(filter: Document, options?: QueryOptions): Promise<Row[]> {
    const whole = { ...EXACT_VALUES, batchSize: 20_000, ...options };
    return this.#run((session) => this.collection.find(filter, { ...whole, session }).toArray());
  }

  /** The same for any number of documents, which may be changed or deleted on the way. */
  async *pages(filter: Document, projection?: Document): AsyncGenerator<Row[]> {
    const cursor = await this.#run(async (session) =>
      this.collection.find(filter, { ...EXACT_VALUES, projection, batchSize: PAGE, session }),
    );
    try {
      while (await this.#run(() => cursor.hasNext())) yield cursor.readBufferedDocuments();
    } finally {
      await this.#run(() => cursor.close());
    }
  }

  async has(filter: Document): Promise<boolean> {
    return (await this.find(filter, { limit: 1, projection: { _id: 1 } })).length > 0;
  }

  async count(filter: Document): Promise<number> {
    return Number(await this.#run((session) => this.collection.countDocuments(filter, { session })));
  }

  async deleteMany(filter: Document): Promise<number> {
    const result = await this.#writing(this.#run((session) => this.collection.deleteMany(filter, { session })));
    return Number(result.deletedCount);
  }

  async write(writes: readonly Write[], ordered: boolean): Promise<Failures> {
    if (writes.every(({ kind }) => kind === writes[0].kind)) return this.#send(writes.map(operationOf), ordered);
    const independent = writes.every(
      (write) => write.kind === 'insert' || (write.kind === 'update' && !mayRefuse(this.info, write.fields)),
    );
    return independent ? this.#insertsFirst(writes, ordered) : this.#send(writes.map(updateOperationOf), ordered);
  }

  /** For updates that can neither fail nor get in an insert's way. A real insert is several times as fast as an upsert. */
  async #insertsFirst(writes: readonly Write[], ordered: boolean): Promise<Failures> {
    const failures = new Map<number, Failure>();
    for (const kind of ['insert', 'update']) {
      const end = ordered ? Math.min(writes.length, ...failures.keys()) : writes.length;
      const indexes = [...writes.keys()].filter((index) => index < end && writes[index].kind === kind);
      const sending = this.#send(
        indexes.map((index) => operationOf(writes[index])),
        ordered,
      );
      const refused = await sending.catch((error) => {
        throw kind === 'update' && this.#permanent && error.code !== 'COMMIT_UNKNOWN'
          ? unknownOutcome(error, this.#label)
          : error;
      });
      for (const [at, failure] of refused) failures.set(indexes[at], failure);
    }
    return failures;
  }

  async #send(operations: AnyBulkWriteOperation[], ordered: boolean): Promise<Failures> {
    if (operations.length === 0) return new Map();
    const options = { ordered, promoteValues: true, useBigInt64: false, raw: false };
    const sending = this.#run((session) => this.collection.bulkWrite(operations, { ...options, session }));
    return this.#writing(sending.then(() => new Map(), failuresOf));
  }

  async #writing<T>(work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (error) {
      const { result, name } = error as Partial<MongoBulkWriteError>;
      const begun =
        name === 'MongoWriteConcernError' ||
        result?.getWriteConcernError?.() ||
        result?.insertedCount ||
        result?.upsertedCount ||
        result?.modifiedCount ||
        result?.deletedCount;
      throw this.#permanent && (begun || isDisconnection(error)) ? unknownOutcome(error, this.#label) : error;
    }
  }
}

/** The refused writes of a bulk write that went to its end. Anything else is thrown again. */
function failuresOf(error: Partial<MongoBulkWriteError>): Failures {
  const refused = [error.writeErrors ?? []].flat();
  if (refused.length === 0 || error.result?.getWriteConcernError()) throw error;
  return new Map(
    refused.map(({ index, code, errmsg = '', errInfo }) => [index, { code, message: errmsg, details: errInfo }]),
  );
}
