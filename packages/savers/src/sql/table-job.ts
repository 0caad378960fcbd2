import type { Change, Origin, Problem, Reject, Row, SaveContext, Saved } from '@rowpipe/core';
import type { Cell } from '@rowpipe/databases/coercion';
import type { SqlSession, SqlTable } from '@rowpipe/databases/sql';
import type { TableRules } from '../table/index.ts';
import type { Reading } from './columns/reading.ts';
import type { SqlSaverOptions } from './sql-saver-options.ts';

/** What all parts of one saver share in one run. */
export interface TableJob {
  readonly session: SqlSession;
  readonly table: SqlTable;
  readonly context: SaveContext;
  readonly options: SqlSaverOptions;
  readonly rules: TableRules;
  readonly reading: Reading;
}

/** A row whose values fit their columns. */
export interface CoercedRow {
  /** In the order of `Fields.columns`. Columns found later are missing at the end, and so absent. */
  readonly cells: Cell[];
  readonly row: Row;
  readonly origin: Origin;
  /** Under `updateIfNewer`: the time to compare. */
  readonly time?: Cell;
}

/** Roughly how much memory rows hold, from a few of them. */
export function bytesOf(rows: readonly CoercedRow[]): number {
  const step = Math.ceil(rows.length / 16);
  let bytes = 0;
  for (let at = 0; at < rows.length; at += step) {
    for (const cell of rows[at].cells) if (typeof cell === 'string' || cell instanceof Uint8Array) bytes += cell.length;
  }
  return bytes * step;
}

/** Takes fitted rows to the table. */
export interface Writer {
  /** May keep the rows for later. */
  write(rows: CoercedRow[]): Promise<void>;
  /** Settles every row; unless `last`, every row that does not wait for a later one. */
  flush(last?: boolean): Promise<void>;
  /** Forgets the rows that it kept, whose transaction is gone. */
  reset(): Promise<void>;
}

/** What became of rows since the run was last told. */
export class Outcomes {
  inserted = 0;
  updated = 0;
  unchanged = 0;
  deleted = 0;
  skipped: Origin[] = [];
  rejects: Reject[] = [];
  changes: Change[] = [];
  readonly #context: SaveContext;
  #stopped = false;

  constructor(context: SaveContext) {
    this.#context = context;
  }

  /** A reject has ended the run, so no later row may be written. */
  get stopped(): boolean {
    return this.#stopped;
  }

  /** How many more rejects the run will bear. */
  get rejectsLeft(): number {
    return this.#context.rejectsLeft() - this.rejects.length;
  }

  reject({ row, origin }: Pick<CoercedRow, 'row' | 'origin'>, problems: readonly Problem[]): void {
    this.rejects.push({ origin, problems, row });
    if (this.rejectsLeft < 0) this.#stopped = true;
  }

  take(): Saved {
    const saved = { ...this };
    Object.assign(this, { inserted: 0, updated: 0, unchanged: 0, deleted: 0, skipped: [], rejects: [], changes: [] });
    return saved;
  }

  reset(): void {
    this.take();
    this.#stopped = false;
  }
}
