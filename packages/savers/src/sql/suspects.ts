import { Refusal } from '@rowpipe/stores/databases';
import { columnOf, firstOfEqualKeys, type SqlColumn, selectByKey, stageLimit } from '@rowpipe/stores/sql';
import type { Cell } from '@rowpipe/stores/values';
import type { Fitted, TableJob } from './table-job.ts';

/** Refusals in a run before it is worth looking for the next ones in advance. */
const ENOUGH_REFUSALS = 3;

/** Whether a refusal is a foreign key's. Every engine says so in these words. */
export const lacksParent = (reason: string): boolean => /foreign key/i.test(reason);

/**
 * Looks for the rows that the server will probably refuse, with a query for each unique and foreign
 * key. That takes far fewer round trips than halving. It only suspects: the server still judges each.
 */
export class Suspects {
  readonly #job: TableJob;
  /** Where rows are matched by key, a stored value may be the row's own. */
  readonly #checksUnique: boolean;
  #duplicates = 0;
  #orphans = 0;

  constructor(job: TableJob) {
    this.#job = job;
    this.#checksUnique = !job.rules.keyed;
  }

  get #expected(): boolean {
    return Math.max(this.#duplicates, this.#orphans) >= ENOUGH_REFUSALS;
  }

  noteRefusal(reason: string): void {
    if (lacksParent(reason)) this.#orphans++;
    else if (this.#checksUnique && /unique|duplicate/i.test(reason)) this.#duplicates++;
  }

  async among(rows: readonly Fitted[], columns: readonly SqlColumn[]): Promise<Set<Fitted>> {
    const { session, table } = this.#job;
    const found = new Set<Fitted>();
    if (!this.#expected || rows.length < 2 || rows.length > stageLimit(session, columns.length)) return found;
    const keyed = (names: readonly string[]): { having: Fitted[]; keys: Cell[][] } => {
      const positions = names.map((name) => columns.indexOf(columnOf(table, name)));
      const having = rows.filter(({ cells }) => positions.every((at) => (cells[at] ?? null) !== null));
      return { having, keys: having.map(({ cells }) => positions.map((at) => cells[at])) };
    };
    const search = async (): Promise<void> => {
      for (const names of this.#checksUnique ? table.uniqueKeys : []) {
        const { having, keys } = keyed(names);
        const key = names.map((name) => columnOf(table, name));
        const stored = await selectByKey(session, table, key, keys, []);
        const firsts = keys.length > 0 ? await firstOfEqualKeys(session, key, keys) : [];
        for (const [at, row] of having.entries()) if (stored[at].length > 0 || firsts[at] < at) found.add(row);
      }
      for (const key of this.#orphans > 0 ? table.foreignKeys : []) {
        const { having, keys } = keyed(key.columns);
        const parents = await session.find(key.table, key.references, keys, { columns: [] });
        for (const [at, row] of having.entries()) if (parents[at].length === 0) found.add(row);
      }
    };
    // A search that fails, for want of a privilege for instance, leaves the rows to halving.
    await session.attempt(search).catch((error) => {
      if (!(error instanceof Refusal) && error.code !== 'DATABASE_ERROR' && error.code !== 'NOT_FOUND') throw error;
    });
    return found;
  }
}
