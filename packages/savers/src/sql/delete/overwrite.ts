import type { Row, Saved } from '@rowpipe/core';
import { nameInScope } from '@rowpipe/databases/contracts';
import { checkSafeToDelete, noteRestored } from '../../table/index.ts';
import type { Fields } from '../columns/fields.ts';
import type { RowKeys } from '../columns/row-keys.ts';
import type { TableJob } from '../table-job.ts';
import type { Deletion } from './deletion.ts';
import { KeptRows } from './kept-rows.ts';

/** Empties a table before the first row, and at the end puts back what it can of the rows that were rejected. */
export class Overwrite {
  readonly #job: TableJob;
  readonly #fields: Fields;
  readonly #keys: RowKeys;
  #kept: KeptRows | undefined;
  #removed: Saved = {};
  #rejected = 0;

  constructor(job: TableJob, fields: Fields, keys: RowKeys) {
    this.#job = job;
    this.#fields = fields;
    this.#keys = keys;
  }

  async begin(deletion: Deletion): Promise<void> {
    const { session, table, options, rules, context } = this.#job;
    await session.lock(nameInScope(table.name, table.scope?.values));
    if (!options.cascade) await deletion.refuseCascade();
    // A run that ends at its first reject is undone, and needs no copy.
    if (rules.keyed && context.rejectsLeft() > 0) {
      const kept = new KeptRows(this.#job, this.#keys.columns);
      this.#kept = kept;
      await kept.copy(deletion);
    }
    this.#removed = await deletion.run();
  }

  async keepRejected(rows: readonly (Partial<Row> | undefined)[]): Promise<void> {
    this.#rejected += rows.length;
    await this.#kept?.keep(rows.map((row) => this.#keys.salvage(row)));
  }

  async finish(accepted: number): Promise<Saved> {
    const { table, rules, context } = this.#job;
    const { deleted = 0, changes = [] } = this.#removed;
    try {
      checkSafeToDelete({ table: table.name, rules, context }, { accepted, rejected: this.#rejected, complete: true });
      if (this.#rejected === 0 || deleted === 0) return this.#removed;
      const generated = table.columns.filter((column) => column.autoIncrement && !this.#fields.fieldOf(column));
      const restored = await this.#kept?.restore(generated);
      noteRestored(context, table.name, restored);
      return {
        deleted: deleted - (restored?.kept ?? 0),
        changes: (await this.#kept?.stillDeleted(changes)) ?? changes,
      };
    } finally {
      await this.close();
    }
  }

  async close(): Promise<void> {
    await this.#kept?.close();
  }
}
