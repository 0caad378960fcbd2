import type { Row } from '@rowpipe/core';
import type { CollationOptions, Document } from 'mongodb';
import { serverCodeOf, VALIDATION_FAILED } from '../connection/mongo-error.ts';
import { conflictFilters } from '../queries/conflict-filters.ts';
import { allOf } from '../queries/filters.ts';
import { identityOf } from '../values/identity.ts';
import type { CollectionInfo } from './collection-info.ts';
import type { Documents, Failures, QueryOptions, Write } from './documents.ts';
import { idFilters, missingFrom } from './find-by-id.ts';
import type { StoredDocuments } from './stored-documents.ts';

/**
 * Takes writes in place of a collection, and answers as that would. They go to a temporary collection with the
 * same validator and indexes, into which a stored document is copied when it is first looked for or could
 * collide. So the server itself judges each write, at a cost that does not grow with the collection.
 */
export class ShadowDocuments implements Documents {
  readonly info: CollectionInfo;
  readonly #original: Documents;
  readonly #copy: StoredDocuments;
  readonly #visible: Document | undefined;
  /** Deleted from the copy, and not to be copied again. */
  readonly #deleted = new Set<string>();

  /** Stored documents that match `hidden` count as gone. */
  constructor(original: Documents, copy: StoredDocuments, hidden?: Document) {
    this.info = original.info;
    this.#original = original;
    this.#copy = copy;
    this.#visible = hidden && { $nor: [hidden] };
  }

  async find(filter: Document, options: QueryOptions = {}): Promise<Row[]> {
    await this.#pull(filter, options.collation, options.limit);
    return this.#copy.find(filter, options);
  }

  async write(writes: readonly Write[], ordered: boolean): Promise<Failures> {
    const named = writes.flatMap<Row>((write) =>
      write.kind !== 'insert' ? write.before : write.generatedId ? [] : write.after,
    );
    for (const filter of idFilters(named)) await this.#pull(filter);
    const written = writes.flatMap<Row>((write) => (write.kind === 'delete' ? [] : write.after));
    for (const index of this.info.indexes.filter(({ unique }) => unique)) {
      const collation = index.collation ?? { locale: 'simple' };
      for (const filter of conflictFilters(index, written)) await this.#pull(filter, collation);
    }
    for (const write of writes) if (write.kind === 'delete') this.#deleted.add(identityOf(write.before._id));
    return this.#copy.write(writes, ordered);
  }

  async *added(filter: Document): AsyncGenerator<Row[]> {
    for await (const page of this.#copy.pages(filter, { _id: 1 })) yield missingFrom(this.#original, page);
  }

  /** Forgets every write. */
  async reset(): Promise<void> {
    this.#deleted.clear();
    await this.#copy.deleteMany({});
  }

  async #pull(filter: Document, collation?: CollationOptions, limit?: number): Promise<void> {
    const found = await this.#original.find(allOf(filter, this.#visible), { collation, limit });
    const wanted = found.filter(({ _id }) => !this.#deleted.has(identityOf(_id)));
    const fresh = await missingFrom(this.#copy, wanted);
    if (fresh.length === 0) return;
    const { collection } = this.#copy;
    try {
      await collection.insertMany(fresh);
    } catch (error) {
      // Documents older than the validator may fail it. Bypassing it needs a privilege, so that is only the second try.
      if (serverCodeOf(error) !== VALIDATION_FAILED) throw error;
      await collection.insertMany(await missingFrom(this.#copy, fresh), { bypassDocumentValidation: true });
    }
  }
}
