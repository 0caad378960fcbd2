import type { RunContext } from '@rowpipe/core';
import type { Cell } from '../../coercion/index.ts';
import type { Connection } from '../connection.ts';
import type { SqlColumn, SqlTable } from '../table.ts';

/** Rows to insert together. */
export interface InsertGroup {
  readonly columns: readonly SqlColumn[];
  readonly rows: readonly (readonly Cell[])[];
}

interface Counter {
  last: bigint;
  readonly step: bigint;
}

const leavesOutId = (table: SqlTable, columns: readonly SqlColumn[]): boolean =>
  table.columns.some((column) => column.autoIncrement && !columns.includes(column));

/**
 * Keeps generated ids clear of those that a session wrote explicitly. Moving a sequence cannot be undone, so a
 * dry run leaves it, and counts on by itself from where the real run would have put it.
 */
export class IdGenerators {
  readonly #connection: Connection;
  readonly #dryRun: boolean;
  readonly #notice: RunContext['notice'];
  /** Tables with ids written explicitly, which their generators may not have passed. */
  readonly #explicit = new Set<SqlTable>();
  readonly #counters = new Map<SqlColumn, Counter>();

  constructor(connection: Connection, dryRun: boolean, notice: RunContext['notice']) {
    this.#notice = notice;
    this.#connection = connection;
    this.#dryRun = dryRun;
  }

  /** Notes explicit ids, and before a generated one is needed, moves the generator past them. */
  async beforeInsert(given: SqlTable, columns: readonly SqlColumn[]): Promise<void> {
    const table = given.view?.whole ?? given;
    if (leavesOutId(table, columns)) await this.#catchUp(table);
    if (columns.some(({ autoIncrement }) => autoIncrement)) this.#explicit.add(table);
  }

  async beforeCommit(): Promise<void> {
    if (!this.#dryRun) for (const table of this.#explicit) await this.#catchUp(table);
  }

  async #catchUp(table: SqlTable): Promise<void> {
    if (!this.#explicit.delete(table)) return;
    if (!this.#dryRun) return this.#noteLagging(table, (await this.#connection.catchUpIds?.(table)) ?? []);
    for (const { column, most, step } of (await this.#connection.laggingIds?.(table)) ?? []) {
      if (most > (this.#counters.get(column)?.last ?? most - 1n)) this.#counters.set(column, { last: most, step });
    }
  }

  #noteLagging({ name }: SqlTable, grants: string[]): void {
    if (grants.length === 0) return;
    const message = `the ids that table ${name} generates may clash with those just saved; to move its sequence, the account needs: ${grants.join('; ')}`;
    this.#notice(message, undefined, { code: 'SEQUENCE_NOT_MOVED', facts: { table: name, grants } });
  }

  /** Whether an insert of these columns must go through `supply`. */
  maySupply(table: SqlTable, columns: readonly SqlColumn[]): boolean {
    if (!this.#dryRun || !leavesOutId(table, columns)) return false;
    return this.#explicit.has(table.view?.whole ?? table) || table.columns.some((column) => this.#counters.has(column));
  }

  /** Adds the ids that a dry run counts by itself. Comes after `beforeInsert`. */
  supply(table: SqlTable, group: InsertGroup): InsertGroup {
    let { columns, rows } = group;
    for (const [column, counter] of this.#counters) {
      if (!table.columns.includes(column) || columns.includes(column)) continue;
      columns = [...columns, column];
      rows = rows.map((cells) => {
        counter.last += counter.step;
        return [...cells, String(counter.last)];
      });
    }
    return { columns, rows };
  }
}
