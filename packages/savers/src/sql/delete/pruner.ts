import type { Saved } from '@rowpipe/core';
import type { Cell } from '@rowpipe/databases/coercion';
import type { SqlColumn } from '@rowpipe/databases/sql';
import { checkSafeToDelete, noteNothingDeleted } from '../../table/index.ts';
import type { TableJob } from '../table-job.ts';
import type { Deletion } from './deletion.ts';
import { KeyTable } from './key-table.ts';
import { exceptNamedParents } from './named-parents.ts';

/** Under `sync` and `prune`: collects the keys that the source has, and at the end deletes the rows with other keys. */
export class Pruner {
  readonly #job: TableJob;
  readonly #accepted: KeyTable;
  readonly #rejected: KeyTable;

  constructor(job: TableJob, key: readonly SqlColumn[]) {
    this.#job = job;
    this.#accepted = new KeyTable(job.session, job.table, key);
    this.#rejected = new KeyTable(job.session, job.table, key);
  }

  /** Keeps the stored rows with these keys from deletion. */
  keep(keys: readonly Cell[][]): Promise<void> {
    return this.#accepted.add(keys);
  }

  /** The same for rows that did not reach the table. A key is missing where the row has no usable one. */
  keepRejected(keys: readonly (Cell[] | undefined)[]): Promise<void> {
    return this.#rejected.add(keys);
  }

  async finish(deletion: Deletion, complete: boolean, savedEarlier: boolean): Promise<Saved> {
    const { table, rules, context } = this.#job;
    const deleter = { table: table.name, rules, context };
    const [accepted, rejected] = [this.#accepted, this.#rejected];
    checkSafeToDelete(deleter, { accepted: accepted.count, rejected: rejected.count, complete });
    const lists = [accepted, rejected].filter(({ count }) => count > 0);
    for (const keys of lists) await keys.load();
    // A trigger may store a row under another key than the source's, and the row would then be deleted.
    const allSaved = savedEarlier || (rules.mode === 'sync' && !rules.updateOnly);
    const mayChangeKeys = table.hasTriggers && allSaved && accepted.count > 0;
    if (lists.some(({ hasUnknown }) => hasUnknown) || (mayChangeKeys && !(await accepted.areAllStored()))) {
      noteNothingDeleted(deleter);
      return {};
    }
    const lacking = lists.map((keys) => keys.lacksRow());
    return deletion.run([...lacking, ...(await exceptNamedParents(this.#job, deletion, lacking))]);
  }

  async close(): Promise<void> {
    await this.#accepted.close();
    await this.#rejected.close();
  }
}
