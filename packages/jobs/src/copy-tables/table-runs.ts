import {
  addCounts,
  type Counts,
  type Notice,
  noCounts,
  type Progress,
  type Reject,
  type Report,
  RowpipeError,
  type Saver,
  withMembers,
} from '@rowpipe/core';
import type { LeftOut } from '@rowpipe/databases/catalog';
import type { Database } from '@rowpipe/databases/contracts';
import type { TargetLocation } from '@rowpipe/files/disks';
import { type DatabaseEnd, lendEnds } from '../copy/index.ts';
import { type DiffReport, diffReport, type TableDiff, verifyCopy } from '../diff/index.ts';
import { Formats } from '../formats/index.ts';
import type { TableSet } from '../table-set/index.ts';
import type { CopiedTable, CopyReport } from './copy-report.ts';
import type { CopyOne, Modes, SingleOptions } from './copy-tables-options.ts';
import type { PlannedTable } from './plan-tables.ts';
import { TableRejects } from './table-rejects.ts';

/** One single copy: where it writes, and what it does differently from the whole. */
export interface Pass extends Omit<SingleOptions, 'options'> {
  readonly location: TargetLocation;
  readonly end?: DatabaseEnd;
  readonly modes?: Modes;
  /** The source's rows may come in any order. */
  readonly anyOrder?: boolean;
  /** Wraps the saver of a table. */
  readonly guard?: (saver: Saver) => Saver;
}

interface State {
  counts: Counts;
  status: CopiedTable['status'];
  durationMs: number;
  fieldFormats?: Report['fieldFormats'];
  /** For a table that may be loaded again: the records that `onReject` has been told of. */
  rejected?: Set<number>;
}

const countsOf = (report: Readonly<Counts> | undefined): Counts => addCounts(noCounts(), report ?? noCounts());

/** Runs the single copies of one command, and keeps their accounts. */
export class TableRuns {
  readonly set: TableSet;
  readonly shared: SingleOptions;
  readonly rejects: TableRejects | undefined;
  /** Aborts when the user cancels, or when one of several tables that load side by side fails. */
  readonly signal: AbortSignal;
  readonly #stop = new AbortController();
  readonly #copyOne: CopyOne;
  readonly #started = performance.now();
  readonly #states = new Map<PlannedTable, State>();
  readonly #notices: Notice[] = [];
  readonly #leftOut: LeftOut[] = [];

  constructor(set: TableSet, shared: SingleOptions, copyOne: CopyOne) {
    this.set = set;
    this.shared = shared;
    this.#copyOne = copyOne;
    this.signal = AbortSignal.any([this.#stop.signal, ...(shared.signal ? [shared.signal] : [])]);
    this.rejects = shared.rejects
      ? new TableRejects(shared.rejects, new Formats(shared.formats), shared.options)
      : undefined;
  }

  begin(tables: readonly PlannedTable[]): void {
    for (const table of tables) this.#states.set(table, { counts: noCounts(), status: 'not started', durationMs: 0 });
  }

  state(table: PlannedTable): State {
    return this.#states.get(table) as State;
  }

  inScope(database: Database): Database {
    return this.shared.scope ? database.scoped(this.shared.scope) : database;
  }

  /** Notes the accounts of some tables, before work on them that may be rolled back. */
  mark(tables: readonly PlannedTable[]): { restoreCounts(): void; forgetRuns(): Promise<void> } {
    const states = tables.map((table) => this.state(table));
    const counts = states.map((state) => countsOf(state.counts));
    const notices = this.#notices.length;
    for (const state of states) state.rejected ??= new Set();
    return {
      restoreCounts() {
        for (const [at, state] of states.entries()) state.counts = counts[at];
      },
      forgetRuns: async () => {
        this.#notices.length = notices;
        for (const { name } of tables) await this.rejects?.forget(name);
      },
    };
  }

  notice(code: string, message: string, facts?: Notice['facts']): void {
    this.#notices.push({ message, code, facts, count: 1, lines: [] });
  }

  leaveOut(items: readonly LeftOut[]): void {
    for (const item of items) {
      const { table, kind, name, reason } = item;
      this.#leftOut.push(item);
      this.notice('NOT_CARRIED_OVER', `not carried over: ${kind} "${name}"${table ? ` of ${table}` : ''}; ${reason}`, {
        ...item,
      });
    }
  }

  #optionsFor(table: PlannedTable, { location: _location, end, modes, guard, anyOrder, ...pass }: Pass): SingleOptions {
    const { shared, set } = this;
    const options: SingleOptions = {
      ...shared,
      rejects: this.rejects?.saverFor(table.name),
      signal: this.signal,
      onProgress: (progress) => this.#progress(table, progress),
      onReject: shared.onReject && ((reject) => this.#reject(table, reject)),
      ...pass,
      sourceTable: set.end && table.name,
      table: end && table.target,
      options: { ...shared.options, ...set.place(table.name).options },
      targetOptions: { ...shared.targetOptions, ...pass.targetOptions, ...modes },
    };
    // A copy with a scope confines the ends that it is given, so each gets its own.
    const [source, target] = [set.end, end].map((one) => one?.through(one.database, { anyOrder }));
    const guarded = target && guard && withMembers(target, { saver: (...given) => target.saver(...given).then(guard) });
    return lendEnds(options, { source, target: guarded ?? target });
  }

  /** Copies a table's rows. It stays `incomplete` until the caller says otherwise. */
  async copy(table: PlannedTable, pass: Pass): Promise<void> {
    const state = this.state(table);
    const { deleted } = state.counts;
    state.status = 'incomplete';
    const keep = (report: Report | undefined): void => {
      state.counts = { ...countsOf(report), deleted: deleted + (report?.deleted ?? 0) };
      this.#keepNotices(table, report);
    };
    try {
      const report = await this.#copyOne(
        this.set.place(table.name).location,
        pass.location,
        this.#optionsFor(table, pass),
      );
      state.fieldFormats = report.fieldFormats;
      keep(report);
    } catch (error) {
      keep(error instanceof RowpipeError ? error.report : undefined);
      throw error;
    }
  }

  /** A pass whose rows are not accounted for, and whose rejects are dropped. */
  copyAside(table: PlannedTable, pass: Pass): Promise<Report> {
    const quiet = {
      rejects: undefined,
      onReject: undefined,
      onProgress: undefined,
      maxErrors: Number.POSITIVE_INFINITY,
    };
    const options = this.#optionsFor(table, { ...pass, ...quiet, resume: undefined, restart: undefined });
    return this.#copyOne(this.set.place(table.name).location, pass.location, options);
  }

  /** A second pass over the source, which only deletes. The first has accounted for the rows. */
  async prune(table: PlannedTable, pass: Pass): Promise<void> {
    const report = await this.copyAside(table, pass);
    this.state(table).counts.deleted += report.deleted;
    this.#keepNotices(table, { ...report, notices: report.notices.filter(({ code }) => code === 'NOTHING_DELETED') });
  }

  #keepNotices(table: PlannedTable, report: Report | undefined): void {
    this.state(table).durationMs += report?.durationMs ?? 0;
    for (const notice of report?.notices ?? []) {
      // A failed copy drops the tables that it has created, so it needs no transaction for them.
      if (notice.code === 'TABLE_CREATED' || (notice.code === 'NO_TRANSACTION' && table.action === 'create')) continue;
      this.#notices.push({
        ...notice,
        message: `${table.name}: ${notice.message}`,
        facts: { table: table.name, ...notice.facts },
      });
    }
  }

  #progress(table: PlannedTable, progress: Progress): unknown {
    const state = this.state(table);
    state.counts = { ...countsOf(progress), deleted: state.counts.deleted };
    const durationMs = performance.now() - this.#started;
    const about = { name: table.name, read: progress.read };
    return this.shared.onProgress?.({ ...this.#total(), fraction: undefined, durationMs, table: about });
  }

  #reject(table: PlannedTable, reject: Reject): unknown {
    const { rejected } = this.state(table);
    if (rejected?.has(reject.origin.record)) return undefined;
    rejected?.add(reject.origin.record);
    return this.shared.onReject?.(reject);
  }

  #total(): Counts {
    return [...this.#states.values()].reduce((sum, { counts }) => addCounts(sum, counts), noCounts());
  }

  /** Works on up to `width` tables at once. The first failure stops the others, and is thrown once they have ended. */
  async each(
    tables: readonly PlannedTable[],
    width: number,
    work: (table: PlannedTable) => Promise<void>,
  ): Promise<void> {
    const queue = [...tables];
    const errors: unknown[] = [];
    const worker = async (): Promise<void> => {
      try {
        for (let table = queue.shift(); table; table = queue.shift()) {
          this.checkSignal();
          await work(table);
        }
      } catch (error) {
        errors.push(error);
        this.#stop.abort();
      }
    };
    await Promise.all(Array.from({ length: width }, worker));
    if (errors.length > 0) throw errors[0];
  }

  checkSignal(): void {
    if (this.signal.aborted)
      throw new RowpipeError('CANCELLED', 'the run was cancelled', { cause: this.signal.reason });
  }

  /** Those that were never started stay so, unless they count as complete. */
  settle(tables: readonly PlannedTable[], status: 'completed' | 'undone'): void {
    for (const state of tables.map((table) => this.state(table))) {
      if (status === 'undone') Object.assign(state.counts, { inserted: 0, updated: 0, deleted: 0 });
      if (status === 'completed' || state.status !== 'not started') state.status = status;
    }
  }

  async verify(passFor: (table: PlannedTable) => Pass): Promise<DiffReport> {
    const started = performance.now();
    const tables: TableDiff[] = [];
    for (const [table, { fieldFormats, counts }] of this.#states) {
      const pass = passFor(table);
      // A source without rows or columns gives the saver nothing to make a table from.
      if (counts.read === 0 && table.action === 'create' && !table.ddl) continue;
      const found = await verifyCopy(
        this.set.place(table.name).location,
        pass.location,
        this.#optionsFor(table, pass),
        fieldFormats,
      );
      tables.push({ ...found, table: table.name });
    }
    return diffReport(tables, [], performance.now() - started);
  }

  report(status: Report['status']): CopyReport {
    const tables = [...this.#states].map(
      ([{ name, target, action }, state]): CopiedTable => ({
        ...{ name, target, action, status: state.status },
        ...{ ...state.counts, durationMs: state.durationMs },
      }),
    );
    const durationMs = Math.round(performance.now() - this.#started);
    return { status, ...this.#total(), notices: this.#notices, durationMs, tables, leftOut: this.#leftOut };
  }
}
