import { isUnique, type LoadTarget, type SqlColumn } from '@rowpipe/stores/sql';
import { tryFewer } from './isolate.ts';
import { dependsOnOrder, type MergeParts, updatable } from './merge-round.ts';

/** After this many segments in a row that had to be merged again with care, it stops trying. */
const MOST_FAILURES = 3;

let tables = 0;

/**
 * The quick way to insert and update: the bulk loader fills a temporary table, two statements merge it, and only
 * counts come back. It serves where no row's own outcome is needed, and gives up on a repeated key or a refusal.
 */
export class BulkMerge {
  readonly #parts: MergeParts;
  readonly #name = `rowpipe_merge_${++tables}`;
  #failures = 0;

  static serves(parts: MergeParts): boolean {
    const { job, keys, wanted } = parts;
    const { session, table, rules, context } = job;
    const plainTable = table.bulk && !table.hasTriggers && isUnique(table, keys.columns) && !dependsOnOrder(parts);
    const plainRules = rules.keyed && rules.onDuplicate === 'update' && !rules.updateOnly && !rules.softDelete;
    const plainRun = wanted.length === 0 && !context.dryRun && context.shape.columns !== undefined;
    return plainTable && plainRules && plainRun && session.dialect.reusableStage !== undefined;
  }

  constructor(parts: MergeParts) {
    this.#parts = parts;
    parts.job.session.addTemporary(this.#name);
  }

  get worthTrying(): boolean {
    return this.#failures < MOST_FAILURES;
  }

  /** Gives the empty table to load into. A rollback may have taken the last one. */
  async open(columns: readonly SqlColumn[]): Promise<LoadTarget> {
    const { dialect, connection } = this.#parts.job.session;
    this.#failures++;
    await connection.query(dialect.reusableStage?.(this.#name, columns) ?? '');
    return { sql: this.#name };
  }

  async merge(columns: readonly SqlColumn[]): Promise<{ inserted: number; updated: number }> {
    const { job, keys } = this.#parts;
    const {
      table,
      session: { dialect, connection },
    } = job;
    const stage = this.#name;
    const quoted = (list: readonly SqlColumn[]): string[] => list.map(({ name }) => dialect.quote(name));
    const key = quoted(keys.columns);
    const on = key.map((name) => `t.${name} = s.${name}`).join(' and ');
    const repeated = await connection.query(`select 1 from ${stage} group by ${key} having count(*) > 1 limit 1`);
    if (repeated.rows.length > 0) throw tryFewer();

    // Inserts go first, so that a row which another run adds meanwhile is either refused here or updated next.
    const missing = `not exists (select 1 from ${table.sql} t where ${on} limit 1 offset 0)`;
    const select = `select ${quoted(columns)} from ${stage} s where ${missing} order by rowpipe_order`;
    const { affected: inserted } = await connection.query(dialect.insert(table, columns, select));

    const values = updatable(this.#parts, columns);
    const differs = quoted(values).map((name, at) => dialect.differs(values[at], `t.${name}`, `s.${name}`));
    const join = { stage, table: table.sql, key: keys.columns, on, indexed: true };
    const changed = {
      ...join,
      stage: `(select s.* from ${dialect.join(join)} where ${differs.join(' or ')} offset 0)`,
    };
    const update = dialect.update(
      changed,
      quoted(values).map((name) => [name, `s.${name}`]),
    );
    const updated = values.length > 0 ? (await connection.query(update)).affected : 0;
    this.#failures = 0;
    return { inserted, updated };
  }
}
