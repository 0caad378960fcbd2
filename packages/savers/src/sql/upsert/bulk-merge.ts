import { isUnique, type LoadTarget, type SqlColumn } from '@rowpipe/databases/sql';
import { tryFewer } from '../recover/bisect.ts';
import { dependsOnOrder, type MergeParts, updatable } from './merge-round.ts';

/** After this many segments in a row that had to be merged again with care, it stops trying. */
const MOST_FAILURES = 3;

let tables = 0;

/**
 * The quick way to insert and update: the bulk loader fills a temporary table, one statement merges it, and only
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

    // One look at the table serves both writes. A row that another run adds meanwhile is refused, and merged with care.
    const values = updatable(this.#parts, columns);
    const differs = quoted(values).map((name, at) => dialect.differs(values[at], `t.${name}`, `s.${name}`));
    const stored = `select ${differs.join(' or ') || 'false'} as differs from ${table.sql} t where ${on} limit 1`;
    const work = `select s.*, t.differs is null as rowpipe_new from ${stage} s left join lateral (${stored}) t on true
      where t.differs is not false`;
    const select = `select ${quoted(columns)} from rowpipe_work where rowpipe_new order by rowpipe_order`;
    const changed = '(select * from rowpipe_work where not rowpipe_new)';
    const update = dialect.update(
      { stage: changed, table: table.sql, key: keys.columns, on, indexed: true },
      quoted(values).map((name) => [name, `s.${name}`]),
    );
    const { rows } = await connection.query(
      `with rowpipe_work as (${work}),
         rowpipe_inserted as (${dialect.insert(table, columns, select)} returning 1),
         rowpipe_updated as (${values.length > 0 ? `${update} returning 1` : 'select where false'})
       select (select count(*) from rowpipe_inserted), (select count(*) from rowpipe_updated)`,
    );
    this.#failures = 0;
    return { inserted: Number(rows[0][0]), updated: Number(rows[0][1]) };
  }
}
