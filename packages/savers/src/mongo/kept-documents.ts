import { getField, type Row } from '@rowpipe/core';
import {
  type Documents,
  isRepeatedId,
  matchKeys,
  missingFrom,
  mongoError,
  type StoredDocuments,
  type Write,
} from '@rowpipe/databases/mongodb';
import type { Restored } from '../table/index.ts';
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
    return { kept, violating, keyUnknown: this.#unknown };
  }

  async #forget(documents: readonly Row[]): Promise<void> {
    if (documents.length > 0) await this.#waiting.deleteMany({ _id: { $in: documents.map(({ _id }) => _id) } });
  }

  /** The documents that `restore` did not put back. */
  stillDeleted(documents: readonly Row[]): Promise<Row[]> {
    return missingFrom(this.#waiting, documents);
  }
}
