import { type Row, RowpipeError } from '@rowpipe/core';
import type { Document } from 'mongodb';
import { type CollectionInfo, mayRefuse } from './collection-info.ts';
import { appliedWrites, type Documents, type Failures, type QueryOptions, type Write } from './documents.ts';
import type { ShadowDocuments } from './shadow-documents.ts';

/**
 * A collection in a transaction. MongoDB has no savepoints, and one refused write ends the whole transaction,
 * so writes that could be refused are tried on a shadow first, and only those that pass are sent.
 */
export class RehearsedDocuments implements Documents {
  readonly info: CollectionInfo;
  readonly #stored: Documents;
  readonly #openShadow: () => Promise<ShadowDocuments>;
  #shadow: ShadowDocuments | undefined;

  constructor(stored: Documents, openShadow: () => Promise<ShadowDocuments>) {
    this.info = stored.info;
    this.#stored = stored;
    this.#openShadow = openShadow;
  }

  find(filter: Document, options?: QueryOptions): Promise<Row[]> {
    return this.#stored.find(filter, options);
  }

  async write(writes: readonly Write[], ordered: boolean): Promise<Failures> {
    const failures = writes.some((write) => this.#isRisky(write)) ? await this.#rehearse(writes, ordered) : new Map();
    const [unforeseen] = (await this.#stored.write(appliedWrites(writes, failures, ordered), true)).values();
    if (!unforeseen) return failures;
    throw new RowpipeError('DATABASE_ERROR', `MongoDB ended the transaction: ${unforeseen.message}`, {
      source: this.info.name,
    });
  }

  #isRisky(write: Write): boolean {
    if (write.kind === 'delete') return false;
    if (write.kind === 'update') return mayRefuse(this.info, write.fields);
    return !write.generatedId || mayRefuse(this.info, []) || this.info.indexes.length > 0;
  }

  async #rehearse(writes: readonly Write[], ordered: boolean): Promise<Failures> {
    await this.#shadow?.reset();
    this.#shadow ??= await this.#openShadow();
    return this.#shadow.write(writes, ordered);
  }
}
