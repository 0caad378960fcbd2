import { changesWanted, type Row, RowpipeError, type Saved } from '@rowpipe/core';
import {
  type Documents,
  findById,
  isDisconnection,
  missingFrom,
  ShadowDocuments,
  type StoredDocuments,
  unknownOutcome,
  updateOf,
  type Write,
  withoutExpiry,
} from '@rowpipe/databases/mongodb';
import { checkSafeToDelete, noteOneTransaction, noteRestored } from '../table/index.ts';
import type { BatchResult } from './batch-result.ts';
import { deleteChange, deleteFilter } from './deleting.ts';
import type { Job } from './job.ts';
import { KeptDocuments } from './kept-documents.ts';

/**
 * Replaces a collection's documents. The new ones gather in a staging collection, which then takes the old one's
 * place in one step. With `deleteWhere`, or in a shared transaction, they are copied over instead, in a transaction
 * where the server has them.
 */
export class Overwrite {
  /** Where the rows go. */
  readonly documents: Documents;
  readonly #unfiltered: Documents;
  readonly #job: Job;
  readonly #staging: StoredDocuments;
  readonly #filter: Row;
  readonly #kept: KeptDocuments | undefined;
  #rejected = 0;
  #accepted = 0;
  #publish: (() => Promise<void>) | undefined;

  private constructor(job: Job, staging: StoredDocuments, filter: Row, kept: KeptDocuments | undefined) {
    const partial = Object.keys(filter).length > 0;
    this.#unfiltered = partial ? new ShadowDocuments(job.unfiltered, staging, filter) : staging;
    this.documents = job.view?.narrow(this.#unfiltered) ?? this.#unfiltered;
    this.#job = job;
    this.#staging = staging;
    this.#filter = filter;
    this.#kept = kept;
  }

  static async open(job: Job): Promise<Overwrite> {
    const { workspace, stored, context } = job;
    const filter = deleteFilter(job);
    noteOneTransaction(context);
    if (!swaps(job, filter) && !workspace.link.hasTransactions && !context.dryRun) noteNotAtomic(job);
    const like = swaps(job, filter) ? stored.info : withoutExpiry(stored.info);
    const kept = job.rules.keyed && context.rejectsLeft() > 0 ? await KeptDocuments.open(job) : undefined;
    const overwrite = new Overwrite(job, await workspace.temporary(like), filter, kept);
    workspace.replace(job.name, overwrite.#unfiltered);
    return overwrite;
  }

  count({ saved }: BatchResult): void {
    this.#accepted += saved.inserted + saved.updated + saved.unchanged + saved.skipped.length;
  }

  async keepRejected(rows: readonly (Row | undefined)[]): Promise<void> {
    this.#rejected += rows.length;
    await this.#kept?.keep(rows);
  }

  async finish(complete: boolean): Promise<Saved> {
    const { context, stored, workspace, rules, name } = this.#job;
    checkSafeToDelete(
      { table: name, rules, context },
      { accepted: this.#accepted, rejected: this.#rejected, complete },
    );
    let deleted = await stored.count(this.#filter);
    if (this.#rejected > 0 && deleted > 0) {
      const restored = await this.#kept?.restore(this.documents);
      noteRestored(context, this.#job.name, restored);
      deleted -= restored?.kept ?? 0;
    }
    if (context.dryRun) {
      const first = await stored.find(this.#filter, { limit: changesWanted(context, 'delete') });
      const sample = (await this.#kept?.stillDeleted(first)) ?? first;
      return { deleted, changes: sample.map((document) => deleteChange(this.#job, document)) };
    }
    await workspace.scratch.checkIntact();
    if (swaps(this.#job, this.#filter)) this.#publish = () => this.#swap();
    else if (workspace.transactional) await this.#copyOver(stored, this.#job.documents);
    else this.#publish = () => this.#copyOverAndCommit();
    return { deleted };
  }

  /** What cannot be undone happens here, where a cancellation waits for it. */
  async commit(): Promise<void> {
    await this.#publish?.();
  }

  async #swap(): Promise<void> {
    try {
      await this.#staging.collection.rename(this.#job.name, { dropTarget: true });
    } catch (error) {
      const unknown = isDisconnection(error) || Object(error).name === 'MongoWriteConcernError';
      throw unknown ? unknownOutcome(error, this.#job.name) : error;
    }
  }

  async #copyOverAndCommit(): Promise<void> {
    const { stored, documents, workspace, name } = this.#job;
    if (workspace.link.hasTransactions) {
      if (await workspace.atomically(stored, (within) => this.#copyOver(within, within))) return;
      noteNotAtomic(this.#job);
    }
    await this.#copyOver(stored, documents).catch((error) => Promise.reject(unknownOutcome(error, name)));
  }

  /** `documents` are the `stored` ones as they are written. */
  async #copyOver(stored: StoredDocuments, documents: Documents): Promise<void> {
    const { workspace, name } = this.#job;
    const write = async (writes: readonly Write[]): Promise<void> => {
      for (const { message } of (await workspace.write(documents, writes, true)).values()) {
        const why = `the collection refused a staged document: ${message}`;
        throw new RowpipeError('CONSTRAINT_VIOLATION', why, { source: name });
      }
    };
    if (workspace.joined) {
      // By document, so that a later failure of this run can be undone without ending the transaction.
      for await (const page of stored.pages(this.#filter))
        await write(page.map((before) => ({ kind: 'delete', before })));
    } else {
      await stored.deleteMany(this.#filter);
    }
    // The staging collection also has copies of the documents that new ones collided with, from any scope.
    const staged = this.#job.view?.inScope ?? {};
    // Updates go first, as they may free a unique value.
    // There are any only if a key matched a document outside `deleteWhere`.
    for await (const page of this.#job.rules.keyed ? this.#staging.pages(staged) : []) {
      const found = await findById(stored, page);
      await write(found.flatMap((before, index) => (before && updateOf(before, page[index], [])) ?? []));
    }
    for await (const page of this.#staging.pages(staged)) {
      await write((await missingFrom(stored, page)).map((after) => ({ kind: 'insert', after })));
    }
  }
}

function noteNotAtomic({ context, name, workspace }: Job): void {
  const available = workspace.link.hasTransactions;
  const why = available ? 'the server gave its transaction up' : 'a standalone server has no transactions';
  context.notice(
    `${name}: ${why}, so overwrite deletes and inserts in two steps, and can fail between them`,
    undefined,
    {
      code: 'NO_TRANSACTION',
      facts: { available },
    },
  );
}

function swaps({ workspace }: Job, filter: Row): boolean {
  return !workspace.joined && Object.keys(filter).length === 0;
}
