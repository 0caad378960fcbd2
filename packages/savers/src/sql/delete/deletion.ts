import { RowpipeError, type Saved } from '@rowpipe/core';
import { foreignKeyWithin, type OwnedRows, RowError, type SelfReference } from '@rowpipe/databases/contracts';
import {
  andInScope,
  columnOf,
  conditionsOf,
  FOREIGN_CASCADE,
  foreignCascade,
  grantHint,
  mayLeaveRows,
  noteRowsLeft,
  type Result,
  refersToItself,
  rowDecoder,
  type SqlColumn,
  touchedColumn,
  updateRows,
} from '@rowpipe/databases/sql';
import type { ChangeSample } from '../change-sample.ts';
import type { TableJob } from '../table-job.ts';
import { changeByKey, deleteSelection, goesByKey, type Selection } from './change-by-key.ts';
import { belongsTo, type Doomed, deepestFirst, execute, hasRow, type OwnedTable, ownedTables } from './owned-tables.ts';
import { deletedMark, isUnmarked } from './soft-delete.ts';

/** Deletes, or marks as deleted, the stored rows that `deleteWhere` allows. Their links and children are deleted with them. */
export class Deletion {
  readonly selfReferences: readonly SelfReference[];
  readonly #owned: readonly OwnedRows[];
  readonly #job: TableJob;
  readonly #sample: ChangeSample;
  /** The column of `softDelete`. */
  readonly #markColumn: SqlColumn | undefined;

  constructor(
    job: TableJob,
    sample: ChangeSample,
    owned: readonly OwnedRows[],
    selfReferences: readonly SelfReference[],
  ) {
    this.#owned = owned;
    this.selfReferences = selfReferences;
    this.#job = job;
    this.#sample = sample;
    this.#markColumn = job.rules.softDelete ? columnOf(job.table, job.rules.softDelete) : undefined;
    // Shows a wrong column or value before any work.
    this.#condition([]);
    if (this.#markColumn) deletedMark(job, this.#markColumn);
  }

  #condition(parameters: unknown[], more: readonly string[] = []): string {
    const { session, table, rules, formats } = this.#job;
    const { dialect } = session;
    const alias = table.sql;
    const zones = formats.zonesFor('deleteWhere');
    const placement = { parameters, alias, owner: 'sqlSaver', option: 'deleteWhere', zones };
    const parts = conditionsOf(dialect, table, rules.deleteWhere ?? {}, placement);
    const mark = this.#markColumn;
    if (mark) parts.push(isUnmarked(mark, `${alias}.${dialect.quote(mark.name)}`));
    return [...parts, ...(table.view?.conditions(alias) ?? []), ...more].join(' and ') || '1 = 1';
  }

  doomed(more: readonly string[]): Doomed {
    return (parameters) => this.#condition(parameters, more);
  }

  /** The condition for the rows that are neither to be deleted nor marked already. */
  staying(more: readonly string[]): Doomed {
    const { session, table } = this.#job;
    const mark = this.#markColumn;
    const live = mark ? ` and ${isUnmarked(mark, `${table.sql}.${session.dialect.quote(mark.name)}`)}` : '';
    return (parameters) =>
      `(case when ${this.doomed(more)(parameters)} then 0 else 1 end) = 1${live}${andInScope(table, table.sql)}`;
  }

  ownedTables(more: readonly string[]): Promise<OwnedTable[]> {
    return ownedTables(this.#job.session, [this.#job.table], this.#owned, this.doomed(more));
  }

  /** `more` are further conditions, which call the table by its quoted name. */
  async run(more: readonly string[] = []): Promise<Saved> {
    const { session, table } = this.#job;
    const { dialect, connection } = session;
    await session.begin();
    const room = this.#sample.room('delete');
    const shown: unknown[] = [];
    const list = table.columns.map(({ name }) => dialect.quote(name)).join(', ');
    const select = `select ${list} from ${table.sql} where ${this.#condition(shown, more)} limit ${room}`;
    const stored = room > 0 ? rowDecoder(dialect, table.columns)((await connection.query(select, shown)).rows) : [];

    const mark = this.#markColumn;
    try {
      const deleted = await (mark ? this.#mark(mark, more) : this.#delete(more));
      if (mayLeaveRows(table)) noteRowsLeft(session, table, await this.#countLeft(more));
      return { deleted, changes: this.#sample.deletes(stored) };
    } catch (cause) {
      if (!(cause instanceof RowError)) throw cause;
      const hint = 'Delete the rows that refer to them first, or keep them with deleteWhere or softDelete.';
      throw new RowpipeError(
        'CONSTRAINT_VIOLATION',
        `rows of ${table.name} cannot be deleted: ${cause.problems[0].reason}`,
        { hint, cause },
      );
    }
  }

  /** Runs a statement on the rows that may be deleted. `action` is all that comes before its `where`. */
  #execute(action: (parameters: unknown[]) => string, more: readonly string[]): Promise<Result> {
    return execute(
      this.#job.session,
      (parameters) => `${action(parameters)} where ${this.#condition(parameters, more)}`,
    );
  }

  /** How many rows there are that should be deleted. Nothing is known of a table that the account cannot read. */
  async #countLeft(more: readonly string[]): Promise<number> {
    const { table } = this.#job;
    if (table.columns.every(({ unreadable }) => unreadable)) return 0;
    return Number((await this.#execute(() => `select count(*) from ${table.sql}`, more)).rows[0][0]);
  }

  #selection(more: readonly string[]): Selection {
    const { table } = this.#job;
    return { table, doomed: this.doomed(more), key: table.primaryKey };
  }

  async #mark(column: SqlColumn, more: readonly string[]): Promise<number> {
    const { session, table } = this.#job;
    const { dialect } = session;
    if (goesByKey(session, this.#selection(more))) {
      const mark = deletedMark(this.#job, column);
      return changeByKey(session, this.#selection(more), async (key, keys) => {
        await updateRows(session, { table, key, values: [column], rows: keys.map((cells) => [...cells, mark]) });
        return keys.length;
      });
    }
    const touched = touchedColumn(table);
    const time =
      touched &&
      `, ${dialect.quote(touched.name)} = ${dialect.literal(table.view?.supplied.get(touched)?.(), touched)}`;
    const action = (parameters: unknown[]): string =>
      `update ${table.sql} set ${dialect.quote(column.name)} = ${dialect.bind(parameters, deletedMark(this.#job, column), column)}${time ?? ''}`;
    return (await this.#execute(action, more)).affected;
  }

  async #delete(more: readonly string[]): Promise<number> {
    const { session, table, options, rules } = this.#job;
    const remove = (): Promise<number> => deleteSelection(session, this.#selection(more));
    const tables = deepestFirst(await this.ownedTables(more));
    for (const one of [...tables, { table, doomed: this.doomed(more) }]) await this.#refuseForeignCascade(one);
    for (const owned of tables) await deleteSelection(session, { ...owned, key: owned.rows.columns });
    if (!refersToItself(table)) return remove();

    const countAll = async (): Promise<number> =>
      Number(
        (await session.connection.query(`select count(*) from ${table.sql} where 1 = 1${andInScope(table, table.sql)}`))
          .rows[0][0],
      );
    const before = await countAll();
    const expected = await this.#countLeft(more);
    await session.attempt(remove).catch(async (error) => {
      if (!(error instanceof RowError)) throw error;
      await this.#clearSelfReferences(more);
      await remove();
    });
    const deleted = before - (await countAll());
    if (deleted <= expected || (options.cascade && rules.mode === 'overwrite')) return deleted;
    throw new RowpipeError(
      'UNSAFE_OPERATION',
      `deleting from ${table.name} would cascade to ${deleted - expected} of its rows that must stay`,
      {
        hint: 'Keep the rows that they refer to, or point them at others.',
      },
    );
  }

  /** Not even `cascade` lets a deletion reach the rows of another scope. */
  async #refuseForeignCascade({ table, doomed }: Pick<OwnedTable, 'table' | 'doomed'>): Promise<void> {
    const { session } = this.#job;
    const reaches = await foreignCascade(session, table);
    if (!reaches) return;
    if (await hasRow(session, table, (parameters) => `${doomed(parameters)} and ${reaches(table.sql)}`))
      throw new RowError([FOREIGN_CASCADE]);
  }

  /** Some engines check a foreign key row by row, so the rows to delete first get null in their references to this table. */
  async #clearSelfReferences(more: readonly string[]): Promise<void> {
    const { session, table, rules } = this.#job;
    const own = table.foreignKeys.filter((key) => key.table === table.name).flatMap((key) => key.columns);
    for (const { name, nullable } of own.map((one) => columnOf(table, one))) {
      if (!nullable || Object.keys(rules.deleteWhere ?? {}).some((one) => columnOf(table, one).name === name)) continue;
      const column = session.dialect.quote(name);
      await this.#execute(() => `update ${table.sql} set ${column} = null`, [...more, `${column} is not null`]);
    }
  }

  /** Refuses to go on if deleting would reach into another table, other than for declared links and children. */
  async refuseCascade(): Promise<void> {
    const { table } = this.#job;
    if (table.isView) {
      throw new RowpipeError(
        'UNSAFE_OPERATION',
        `${table.name} is a view, so what overwriting it would also delete is not known`,
        {
          hint: 'Set cascade to allow it, or overwrite its table.',
          facts: { options: ['cascade'] },
        },
      );
    }
    const owned = await this.ownedTables([]);
    for (const one of [{ table, doomed: this.doomed([]), owned }, ...deepestFirst(owned)])
      await this.#refuseCascadeFrom(one);
  }

  async #refuseCascadeFrom({ table, doomed, owned }: Omit<OwnedTable, 'rows'>): Promise<void> {
    const { session } = this.#job;
    for (const { from, key } of await session.connection.referencesTo(table)) {
      const { columns } = (session.scope && foreignKeyWithin(key, session.scope)) ?? key;
      const isDeclared = owned.some(({ rows }) => rows.table === from && String(rows.columns) === String(columns));
      if (key.onDelete === 'restrict' || from === table.name || isDeclared) continue;
      const child = await session.table(from);
      if (!(await hasRow(session, child, (parameters) => belongsTo(session, child, key, table, doomed(parameters)))))
        continue;
      const effect = key.onDelete === 'cascade' ? 'delete' : 'change';
      throw new RowpipeError(
        'UNSAFE_OPERATION',
        `overwriting ${this.#job.table.name} would also ${effect} rows of ${from}`,
        {
          hint: "Set cascade to allow that, or use the mode 'sync', which keeps the rows that the source still has.",
          facts: { options: ['cascade'] },
        },
      );
    }
    const grants = (await session.connection.grantsToSeeReferences?.(table)) ?? [];
    if (grants.length === 0) return;
    if (!(await hasRow(session, table, doomed))) return;
    throw new RowpipeError(
      'UNSAFE_OPERATION',
      `the account cannot see which tables refer to ${table.name}, so what overwriting it would also delete is not known`,
      { hint: `${grantHint(grants)} Or set cascade to go ahead.`, facts: { options: ['cascade'] } },
    );
  }
}
