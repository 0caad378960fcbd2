import { type Change, changesWanted, describeProblems, pack, type Row, RowpipeError, type Saved } from '@rowpipe/core';
import {
  allOf,
  type Documents,
  fieldIn,
  findById,
  isRepeatedId,
  matchKeys,
  missingFrom,
  mongoError,
  problemsOfFailure,
  rowOf,
  type StoredDocuments,
  updateOf,
  type Write,
} from '@rowpipe/databases/mongodb';
import { checkSafeToDelete, idsNamedBy, namedRows, noteNothingDeleted } from '../table/index.ts';
import { checkKeyTypes } from './check-key-types.ts';
import { deleteChange, deleteFilter } from './deleting.ts';
import { salvageKey } from './document-keys.ts';
import type { Job } from './job.ts';

/** Deletes the documents that no source row stands for. The ids to keep gather in a temporary collection. */
export class Pruner {
  readonly #job: Job;
  readonly #kept: StoredDocuments;
  readonly #filter: Row;
  #accepted = 0;
  #rejected = 0;
  #keyUnknown = false;
  #keysChecked = false;

  private constructor(job: Job, kept: StoredDocuments, filter: Row) {
    this.#job = job;
    this.#kept = kept;
    this.#filter = filter;
  }

  static async open(job: Job): Promise<Pruner> {
    const { softDelete, stored, workspace } = job;
    const filter = allOf(deleteFilter(job), softDelete && fieldIn(softDelete.field, [null, false]));
    const kept = await workspace.temporary({ ...stored.info, options: {}, indexes: [], collation: undefined });
    return new Pruner(job, kept, filter);
  }

  /** Keeps from deletion the documents with these ids, which `rows` source rows have matched or made. */
  keep(ids: readonly unknown[], rows: number): Promise<void> {
    this.#accepted += rows;
    return this.#keepIds(ids);
  }

  async #keepIds(ids: readonly unknown[]): Promise<void> {
    const writes = ids.map((_id): Write => ({ kind: 'insert', after: { _id } }));
    for (const failure of (await this.#kept.write(writes, false)).values()) {
      if (!isRepeatedId(failure)) throw mongoError(failure, this.#job.name);
    }
  }

  async keepRejected(rows: readonly (Row | undefined)[]): Promise<void> {
    const { workspace, documents, rules } = this.#job;
    const keys = rows.map((row) => salvageKey(this.#job, row)).filter((key) => key !== undefined);
    if (keys.length < rows.length) this.#keyUnknown = true;
    if (keys.length > 0 && !this.#keysChecked) {
      await checkKeyTypes(this.#job, keys[0]);
      this.#keysChecked = true;
    }
    const matches = await matchKeys(workspace.link, documents, rules.key, keys);
    const ids = matches.flat().map(({ _id }) => _id);
    this.#rejected += rows.length;
    await this.#keepIds(ids);
  }

  async finish(complete: boolean): Promise<Saved> {
    const { context, workspace, name, rules } = this.#job;
    const deleter = { table: name, rules, context };
    checkSafeToDelete(deleter, { accepted: this.#accepted, rejected: this.#rejected, complete });
    if (this.#keyUnknown) {
      noteNothingDeleted(deleter);
      return {};
    }
    await this.#keepNamedParents();
    const changes: Change[] = [];
    let deleted = 0;
    try {
      for await (const [documents, page] of this.#candidates()) {
        context.signal.throwIfAborted();
        const lacking = await missingFrom(this.#kept, page);
        if (lacking.length === 0) continue;
        await workspace.scratch.checkIntact();
        const toDelete = (await findById(documents, lacking)).filter((document) => document !== undefined);
        await workspace.attempt(() => this.#delete(toDelete));
        deleted += toDelete.length;
        if (!context.dryRun) continue;
        for (const document of toDelete.slice(0, changesWanted(context, 'delete') - changes.length))
          changes.push(deleteChange(this.#job, document));
      }
    } catch (error) {
      if (deleted > 0 && !workspace.transactional)
        context.notice(`${deleted} documents had been deleted when the run ended`, undefined, {
          code: 'PARTLY_DELETED',
          facts: { table: name, count: deleted },
        });
      throw error;
    }
    return { deleted, changes };
  }

  /** The ids of the documents that may be deleted. In a dry run, those that steps have created are not on the server. */
  async *#candidates(): AsyncGenerator<[Documents, Row[]]> {
    const { stored, unfiltered } = this.#job;
    for await (const page of stored.pages(this.#filter, { _id: 1 })) yield [stored, page];
    for await (const page of unfiltered.added?.(this.#filter) ?? []) yield [unfiltered, page];
  }

  /** A relation to the same collection would create these again, since a document that stays names them. */
  async #keepNamedParents(): Promise<void> {
    const { session, documents, relations, encoder, softDelete } = this.#job;
    const references = relations.selfReferences.filter(({ creates }) => creates);
    if (references.length === 0) return;
    const named = references.map(() => new Map<string, readonly unknown[]>());
    for await (const page of this.#kept.pages({})) {
      for (const document of await findById(documents, page)) {
        if (!document || softDelete?.isMarked(document)) continue;
        for (const [at, { columns }] of references.entries()) {
          for (const id of idsNamedBy(rowOf(document, columns), columns)) named[at].set(pack(id), id);
        }
      }
    }
    const rows = await namedRows(
      session,
      references,
      named.map((ids) => [...ids.values()]),
      ['_id'],
    );
    await this.#keepIds(rows.map(({ _id }) => encoder.value('_id', _id)));
  }

  async #delete(toDelete: readonly Row[]): Promise<void> {
    const { workspace, documents, softDelete, context, name, view } = this.#job;
    // Nothing refuses a delete, so a dry run need not try it.
    if (context.dryRun && !softDelete) return;
    const writes = toDelete.flatMap((before): Write | Write[] => {
      if (!softDelete) return { kind: 'delete', before };
      const write = updateOf(before, { [softDelete.field]: softDelete.marked }, []);
      return write ? (view?.touched(write) ?? write) : [];
    });
    for (const failure of (await workspace.write(documents, writes, true)).values()) {
      const why = describeProblems(problemsOfFailure(failure, {}, documents.info));
      throw new RowpipeError('CONSTRAINT_VIOLATION', `a document cannot be marked as deleted (${why})`, {
        source: name,
      });
    }
  }
}
