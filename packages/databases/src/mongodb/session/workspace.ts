import { type Resource, RowpipeError, type RunContext, windDown } from '@rowpipe/core';
import { type Link, outsideTransaction, type Runner } from '../connection/link.ts';
import { isDisconnection, isGivenUp, mongoError, unknownOutcome } from '../connection/mongo-error.ts';
import { type CollectionInfo, createLike, describeCollection, withoutExpiry } from '../documents/collection-info.ts';
import { appliedWrites, type Documents, type Failures, inverseOf, type Write } from '../documents/documents.ts';
import { isRowFault } from '../documents/failure-problems.ts';
import { RehearsedDocuments } from '../documents/rehearsed-documents.ts';
import { ShadowDocuments } from '../documents/shadow-documents.ts';
import { StoredDocuments } from '../documents/stored-documents.ts';
import { Locks } from './locks.ts';
import { Scratch } from './scratch.ts';
import { noTransactions, Transaction } from './transaction.ts';

const PENDING_GRACE_MS = 10_000;

export type WorkspaceContext = Pick<RunContext, 'dryRun' | 'transaction'> & { readonly signal?: AbortSignal };

/** A collection on the server, and the same as this workspace reads and writes it. */
export interface OpenCollection {
  readonly stored: StoredDocuments;
  readonly documents: Documents;
}

/**
 * One run's work on a database: its transaction, locks and temporary collections. Where MongoDB cannot roll
 * back (to a savepoint, part of a shared transaction, or a dry run's shadow), writes are undone by their inverses.
 */
export class Workspace implements Resource {
  readonly link: Link;
  readonly scratch: Scratch;
  /** Whether `rollback` undoes anything. */
  readonly transactional: boolean;
  /** It works in a transaction that outlives the run. */
  readonly joined: boolean;
  readonly locks: Locks;
  readonly replaced = new Set<string>();
  readonly #context: WorkspaceContext;
  readonly #transaction: Transaction | undefined;
  readonly #ownsLocks: boolean;
  readonly #collections = new Map<string, Promise<OpenCollection>>();
  readonly #journal: { readonly documents: Documents; readonly inverses: readonly Write[] }[] = [];
  /** Whether the journal is kept until the commit, and not just during an attempt. */
  readonly #journaling: boolean;
  #pending: Promise<unknown> | undefined;
  #attempts = 0;
  #closed = false;

  constructor(link: Link, context: WorkspaceContext, shared?: Transaction) {
    const wanted = link.hasTransactions && (context.transaction ?? 'none') !== 'none';
    this.link = link;
    this.scratch = new Scratch(link);
    this.joined = shared !== undefined;
    this.transactional = this.joined || wanted;
    this.#context = context;
    this.#transaction = shared ?? (wanted && !context.dryRun ? new Transaction(link) : undefined);
    this.#ownsLocks = !shared || shared.foreign;
    this.locks = !shared || shared.foreign ? new Locks(link) : shared.locks;
    this.#journaling = context.dryRun ? context.transaction === 'chunk' : this.joined;
  }

  /** Refuses to write under a transaction mode that the server cannot give. */
  checkTransaction(): void {
    const mode = this.#context.transaction;
    if (!this.transactional && (mode === 'run' || mode === 'chunk'))
      throw noTransactions(this.link, `transaction: '${mode}'`);
  }

  /** Runs work that uses the driver, and gives its errors rowpipe's codes. */
  async guard<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw mongoError(error, this.link.label);
    }
  }

  /** `newIndexes` are those that the caller will give the collection if it does not exist. */
  open(name: string, newIndexes: CollectionInfo['indexes'] = []): Promise<OpenCollection> {
    const opening = this.#collections.get(name) ?? this.#open(name, newIndexes);
    this.#collections.set(name, opening);
    return opening;
  }

  /** From now on the run's steps find and write these documents in place of the collection's, which are to go. */
  replace(name: string, documents: Documents): void {
    this.replaced.add(name);
    this.#collections.set(
      name,
      this.open(name).then(({ stored }) => ({ stored, documents })),
    );
  }

  async #open(name: string, newIndexes: CollectionInfo['indexes']): Promise<OpenCollection> {
    const found = await describeCollection(this.link, name);
    const info = found.exists ? found : { ...found, indexes: newIndexes };
    const run = this.#transaction?.run ?? outsideTransaction;
    const stored = new StoredDocuments(this.link, info, { run, permanent: !this.#transaction });
    const shadow = async (): Promise<ShadowDocuments> =>
      new ShadowDocuments(stored, await this.temporary(withoutExpiry(info)));
    if (this.#context.dryRun) return { stored, documents: shadowedOnWrite(stored, shadow) };
    return { stored, documents: this.#transaction ? new RehearsedDocuments(stored, shadow) : stored };
  }

  /** A new collection with the options and indexes of another, which is dropped when the workspace closes. */
  async temporary(like: CollectionInfo): Promise<StoredDocuments> {
    const name = await this.#whileOpen(async () => {
      const added = await this.scratch.add();
      await createLike(this.link, like, added);
      return added;
    });
    return new StoredDocuments(this.link, { ...like, name }, { run: this.#whileOpen, permanent: false });
  }

  /** A write that came after the end would create its temporary collection again. */
  readonly #whileOpen: Runner = async (operation) => {
    this.#checkOpen();
    const work = operation(undefined);
    this.#pending = work;
    return work;
  };

  #checkOpen(): void {
    if (this.#closed) throw new RowpipeError('CANCELLED', 'the run has ended');
  }

  /** Writes such that it can be undone. Gives the writes that were refused for what they hold. */
  async write(documents: Documents, writes: readonly Write[], ordered: boolean): Promise<Failures> {
    if (writes.length === 0) return new Map();
    this.#checkOpen();
    this.checkTransaction();
    const failures = await documents.write(writes, ordered);
    if (this.#journaling || this.#attempts > 0)
      this.#journal.push({ documents, inverses: appliedWrites(writes, failures, ordered).map(inverseOf) });
    for (const failure of failures.values()) if (!isRowFault(failure)) throw mongoError(failure, this.link.label);
    return failures;
  }

  /** Undoes the writes of `work` if it throws. */
  async attempt<T>(work: () => Promise<T>): Promise<T> {
    const mark = this.#journal.length;
    this.#attempts++;
    try {
      return await work();
    } catch (error) {
      // After a lost answer the server may be out of reach, and nothing could make the outcome known again.
      if (Object(error).code === 'COMMIT_UNKNOWN') throw error;
      await this.#undo(mark).catch((failure) => {
        // If the writes could not be undone, the transaction is kept from committing, so none of them will last.
        if (!this.#transaction && !this.#context.dryRun) throw unknownOutcome(failure, this.link.label);
      });
      throw error;
    } finally {
      if (--this.#attempts === 0 && !this.#journaling) this.#journal.length = 0;
    }
  }

  /** Runs work on a collection in a transaction of its own. Gives false, with nothing done, if the server gives that up. */
  async atomically({ info }: StoredDocuments, work: (stored: StoredDocuments) => Promise<void>): Promise<boolean> {
    const transaction = new Transaction(this.link);
    try {
      await work(new StoredDocuments(this.link, info, { run: transaction.run, permanent: false }));
      await transaction.commit();
      return true;
    } catch (error) {
      const cause = error instanceof RowpipeError && error.code !== 'COMMIT_UNKNOWN' ? error.cause : error;
      if (isGivenUp(cause) && !isDisconnection(cause)) return false;
      throw error;
    } finally {
      await transaction.end();
    }
  }

  async #undo(mark: number): Promise<void> {
    for (const { documents, inverses } of this.#journal.splice(mark).reverse()) {
      try {
        const [failure] = (await documents.write(inverses.toReversed(), true)).values();
        if (failure) throw mongoError(failure, this.link.label);
      } catch (error) {
        if (!this.#context.dryRun) this.#transaction?.spoil(error);
        throw error;
      }
    }
  }

  async lock(name: string): Promise<void> {
    if (!this.#context.dryRun) await this.locks.take(name, this.#context.signal);
  }

  async commit(): Promise<void> {
    if (!this.joined) await this.#transaction?.commit();
    this.#journal.length = 0;
    // The rows are stored by now, so a lock that cannot be released must not fail the run; it expires.
    if (!this.joined) await this.locks.release().catch(() => {});
  }

  rollback(): Promise<void> {
    return this.guard(async () => {
      await this.#undo(0);
      if (this.joined) return;
      await this.#transaction?.rollback();
      await this.locks.release();
    });
  }

  async close(): Promise<void> {
    const ending = this.joined ? !this.#context.dryRun && this.#undo(0) : this.#transaction?.end();
    const [ended] = await Promise.allSettled([ending]);
    this.#closed = true;
    await windDown(this.#pending, PENDING_GRACE_MS);
    const others = await Promise.allSettled([this.scratch.close(), this.#ownsLocks && this.locks.close()]);
    for (const result of [ended, ...others])
      if (result.status === 'rejected') throw mongoError(result.reason, this.link.label);
  }
}

/** Reads the collection itself until the first write, so that a lookup in a dry run creates nothing. */
function shadowedOnWrite(stored: Documents, openShadow: () => Promise<Documents>): Documents {
  let shadow: Documents | undefined;
  return {
    info: stored.info,
    find: (filter, options) => (shadow ?? stored).find(filter, options),
    write: async (writes, ordered) => {
      shadow ??= await openShadow();
      return shadow.write(writes, ordered);
    },
    async *added(filter) {
      yield* shadow?.added?.(filter) ?? [];
    },
  };
}
