import { getField, type Row } from '@rowpipe/core';
import type { SelfReference } from '@rowpipe/databases/contracts';
import {
  type Documents,
  findById,
  isRepeatedId,
  matchKeys,
  missingFrom,
  mongoError,
  type StoredDocuments,
  updateOf,
  type Write,
} from '@rowpipe/databases/mongodb';
import type { Restored } from '../table/index.ts';
import { idsNamedBy, noteReferenceLost } from '../table/index.ts';
import { salvageKey } from './document-keys.ts';
import type { Job } from './job.ts';

const inserts = (documents: readonly Row[]): Write[] => documents.map((after) => ({ kind: 'insert', after }));

/** The stored documents of rejected rows under `overwrite`. They wait in a temporary collection until the end. */
export class KeptDocuments {
  readonly #job: Job;
  readonly #waiting: StoredDocuments;
  #unknown = false;

  static async open(job: Job): Promise<KeptDocuments> {
    const plain = { ...job.stored.info, options: {}, indexes: [], collation: undefined };
    return new KeptDocuments(job, await job.workspace.temporary(plain));
  }

  private constructor(job: Job, waiting: StoredDocuments) {
    this.#job = job;
    this.#waiting = waiting;
  }

  async keep(rows: readonly (Row | undefined)[]): Promise<void> {
    const { workspace, documents, rules, name } = this.#job;
    const keys = rows.map((row) => salvageKey(this.#job, row)).filter((key) => key !== undefined);
    this.#unknown ||= keys.length < rows.length;
    const found = (await matchKeys(workspace.link, documents, rules.key, keys)).flat();
    for (const failure of (await this.#waiting.write(inserts(found), false)).values()) {
      if (!isRepeatedId(failure)) throw mongoError(failure, name);
    }
  }

  /** Adds to the new documents those whose key none of them has. */
  async restore(target: Documents): Promise<Restored> {
    const { workspace, rules } = this.#job;
    // In a pass of its own, or a document that is put back would hide another with the same key.
    for await (const page of this.#waiting.pages({})) {
      const keys = page.map((document) => rules.key.map((field) => getField(document, field)));
      const saved = await matchKeys(workspace.link, target, rules.key, keys);
      await this.#forget(page.filter((_, at) => saved[at].length > 0));
    }
    let [kept, violating] = [0, 0];
    for await (const page of this.#waiting.pages({})) {
      const failures = await workspace.write(target, inserts(page), false);
      await this.#forget(page.filter((_, at) => failures.has(at)));
      kept += page.length - failures.size;
      violating += failures.size;
    }
    for (const reference of this.#job.relations.selfReferences) {
      for await (const page of this.#waiting.pages({})) await this.#pointAtNew(reference, page, target);
    }
    return { kept, violating, keyUnknown: this.#unknown };
  }

  /** The documents that a kept one names have new ids by now, which are found through their keys. */
  async #pointAtNew(reference: SelfReference, page: readonly Row[], target: Documents): Promise<void> {
    const { workspace, documents, rules, context } = this.#job;
    const { columns, id } = reference;
    const valuesOf = (document: Row, fields: readonly string[]): unknown[] =>
      fields.map((field) => getField(document, field) ?? null);
    const kept = (await findById(target, page)).filter((document) => document !== undefined);
    const named = kept.map((document) => idsNamedBy(document, columns));
    const old = await matchKeys(workspace.link, documents, id, named.flat());
    const found = await matchKeys(
      workspace.link,
      target,
      rules.key,
      old.map(([one]) => valuesOf(one ?? {}, rules.key)),
    );
    let next = 0;
    const writes = kept.flatMap((document, at) => {
      if (named[at].length === 0) return [];
      const ids = named[at]
        .map(() => found[next++])
        .flatMap(([one, second]) => (one && !second ? [valuesOf(one, id)] : []));
      if (ids.length < named[at].length) noteReferenceLost(context, reference);
      const values = Array.isArray(getField(document, columns[0])) ? [ids.flat()] : ids[0];
      return (
        updateOf(document, Object.fromEntries(columns.map((field, part) => [field, values?.[part] ?? null])), []) ?? []
      );
    });
    if ((await workspace.write(target, writes, false)).size > 0) noteReferenceLost(context, reference);
  }

  async #forget(documents: readonly Row[]): Promise<void> {
    if (documents.length > 0) await this.#waiting.deleteMany({ _id: { $in: documents.map(({ _id }) => _id) } });
  }

  /** The documents that `restore` did not put back. */
  stillDeleted(documents: readonly Row[]): Promise<Row[]> {
    return missingFrom(this.#waiting, documents);
  }
}
