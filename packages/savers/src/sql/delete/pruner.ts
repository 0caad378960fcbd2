import type { Batch, Reject, Row, Saved } from '@rowpipe/core';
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
  /** For a table with triggers: the accepted rows and their origins, and the keys of those that were rejected later. */
  readonly #sent: WeakSet<object> | undefined;
  readonly #unsaved: KeyTable;

  constructor(job: TableJob, key: readonly SqlColumn[]) {
    this.#job = job;
    this.#accepted = new KeyTable(job.session, job.table, key);
    this.#rejected = new KeyTable(job.session, job.table, key);
    this.#unsaved = new KeyTable(job.session, job.table, key);
    this.#sent = job.table.hasTriggers ? new WeakSet() : undefined;
  }

  /** Keeps the stored rows with these keys from deletion. */
  keep(keys: readonly Cell[][], { rows, origins }: Batch<Row>): Promise<void> {
    if (this.#sent) for (const one of [...rows, ...origins]) this.#sent.add(one);
    return this.#accepted.add(keys);
  }

  /** Call it with the saver's own rejects. Their rows may be copies of accepted ones, so they are found by origin. */
  noteRejects(rejects: readonly Reject[]): void {
    for (const { origin, row } of rejects) if (row && this.#sent?.has(origin)) this.#sent.add(row);
  }

  /** The same for rows that did not reach the table. A key is missing where the row has no usable one. */
  async keepRejected(keys: readonly (Cell[] | undefined)[], rows: readonly unknown[]): Promise<void> {
    await this.#rejected.add(keys);
    await this.#unsaved.add(keys.filter((key, at) => key && this.#sent?.has(rows[at] as object)));
  }

  /** Whether an accepted row is not stored under its key, although it was saved. */
  async #lostKey(): Promise<boolean> {
    const missing = await this.#accepted.countMissing();
    if (missing === 0 || this.#unsaved.count === 0) return missing > 0;
    await this.#unsaved.load();
    return missing > (await this.#unsaved.countMissing());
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
    if (lists.some(({ hasUnknown }) => hasUnknown) || (mayChangeKeys && (await this.#lostKey()))) {
      noteNothingDeleted(deleter);
      return {};
    }
    const lacking = lists.map((keys) => keys.lacksRow());
    return deletion.run([...lacking, ...(await exceptNamedParents(this.#job, deletion, lacking))]);
  }

  async close(): Promise<void> {
    await this.#accepted.close();
    await this.#rejected.close();
    await this.#unsaved.close();
  }
}
