import { from } from '@rowpipe/core';
import { type Catalog, type OwnedKey, primaryKeyOf } from '@rowpipe/databases/catalog';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { andInView, sqlStoreOf } from '@rowpipe/databases/sql';
import { tableReader } from '@rowpipe/readers/database';
import { tableSaver } from '@rowpipe/savers/database';
import { deletes } from '@rowpipe/savers/table';
import { allowsRejects, type Modes } from './copy-tables-options.ts';
import { keysOf, MissingParents, refuseOrphans } from './orphans.ts';
import { hasIncrementalColumn, type PlannedTable } from './plan-tables.ts';
import type { Pass, TableRuns } from './table-runs.ts';

type Group = readonly PlannedTable[];

type Work = (table: PlannedTable, database: Database, more?: Partial<Pass>) => Promise<void>;

/** How often the tables of a cycle are loaded in order to reject their orphans, each time one generation more. */
const MOST_LOADS = 25;
const LOAD_AGAIN = Symbol('load again');

function countRows(database: Database, { target }: PlannedTable): Promise<number> {
  return sqlStoreOf(database, 'copy').withSession(async (session) => {
    const table = await session.table(target);
    const [{ n }] = await session.query(
      `select count(*) as n from ${table.sql} where true${andInView(table, table.sql)}`,
    );
    return Number(n);
  });
}

/** Loads the tables that the target has: parents before their children, and deleting the other way round. */
export class ExistingTables {
  readonly tables: Group;
  readonly #groups: readonly Group[];
  readonly #runs: TableRuns;
  readonly #catalog: Catalog;
  readonly #pass: Pass & Required<Pick<Pass, 'end'>>;
  readonly #modes: Modes;
  /** The tables that this copy creates, whose keys are checked at its end. */
  readonly #created: readonly string[];
  /** Tables without rows, which a source without rows cannot empty by mistake. */
  readonly #empty = new Set<PlannedTable>();

  constructor(runs: TableRuns, groups: readonly Group[], catalog: Catalog, pass: Pass & Required<Pick<Pass, 'end'>>) {
    this.#groups = groups
      .map((group) => group.filter(({ action }) => action === 'load'))
      .filter((group) => group.length > 0);
    this.tables = this.#groups.flat();
    this.#created = groups.flat().flatMap(({ action, target }) => (action === 'create' ? target : []));
    this.#runs = runs;
    this.#catalog = catalog;
    this.#pass = pass;
    this.#modes = pass.modes ?? {};
  }

  /** Whether all tables commit together. `overwrite` empties some early, and so always does. */
  get together(): boolean {
    const { resume, restart, incremental, transaction = 'run' } = this.#runs.shared;
    const asItGoes = transaction !== 'run' || ((resume || restart) && !incremental);
    return (
      storeOf(this.#pass.end.database, 'copy').capabilities.longTransactions &&
      (!asItGoes || this.#modes.mode === 'overwrite')
    );
  }

  async load(database: Database): Promise<void> {
    const { mode, softDelete } = this.#modes;
    for (const table of deletes(mode) ? this.tables : []) {
      if (
        (await from(tableReader(this.#runs.inScope(database), table.target))
          .slice(0, 1)
          .count()) === 0
      )
        this.#empty.add(table);
    }
    const keys = keysOf(this.tables).filter(({ key }) => this.tables.some(({ target }) => target === key.table));
    const isParent = ({ target }: PlannedTable): boolean => keys.some(({ key }) => key.table === target);
    const isChild = ({ target }: PlannedTable): boolean => keys.some(({ owner }) => owner === target);
    const prunesLater = (table: PlannedTable): boolean =>
      mode === 'sync' && !softDelete && (isParent(table) || isChild(table));
    const backwards = this.#groups.toReversed();

    if (mode === 'overwrite') for (const group of backwards) await this.#clearGroup(database, group, isChild);
    await this.#walk(
      database,
      mode === 'prune' ? backwards : this.#groups,
      () => true,
      (table, on, more) => {
        const { deleteWhere, allowEmpty, ...updating } = this.#modes;
        const modes: Modes = prunesLater(table) ? { ...updating, mode: 'update' } : this.#modes;
        return this.#runs.copy(table, { ...this.#passFor(table, on, modes), ...more });
      },
      mode !== 'prune' && allowsRejects(this.#runs.shared),
    );
    await this.#walk(database, backwards, prunesLater, (table, on) => {
      const { key, deleteWhere, allowEmpty } = this.#modes;
      return this.#runs.prune(table, this.#passFor(table, on, { key, deleteWhere, allowEmpty, mode: 'prune' }));
    });
  }

  #passFor(table: PlannedTable, database: Database, given: Modes): Pass {
    const { source } = table;
    const pass = { ...this.#pass, end: this.#pass.end.through(database) };
    const modes = this.#empty.has(table) && given.mode !== 'update' ? { ...given, allowEmpty: true } : given;
    // A collection's own key is `_id`, which the rows of a table do not have.
    const byId = !storeOf(database, 'copy').capabilities.declaresTables && (modes.mode ?? 'append') !== 'append';
    const sourceKey = source && primaryKeyOf(source).length > 0 ? primaryKeyOf(source) : undefined;
    if (!hasIncrementalColumn(source, this.#runs.shared.incremental)) {
      const whole = { incremental: undefined, overlap: undefined, restart: undefined };
      return { ...pass, ...whole, modes: { key: sourceKey, onDuplicate: 'update', ...modes } };
    }
    // Overwriting starts from nothing each time, so a checkpoint would only make it pass over rows.
    const afresh = modes.mode === 'overwrite' && { resume: undefined, restart: undefined };
    return { ...pass, ...afresh, modes: byId ? { key: sourceKey, ...modes } : modes };
  }

  /** In a cycle, emptying one table may cascade into the next, and the server does not count those rows. */
  async #clearGroup(database: Database, group: Group, wanted: (table: PlannedTable) => boolean): Promise<void> {
    const cascades = group.length > 1 && keysOf(group).some(({ key }) => key.onDelete === 'cascade');
    const inScope = this.#runs.inScope(database);
    const before = new Map<PlannedTable, number>();
    for (const table of cascades ? group : []) before.set(table, await countRows(inScope, table));
    await this.#walk(database, [group], wanted, (table, on) => this.#clear(table, on));
    for (const [table, rows] of before)
      this.#runs.state(table).counts.deleted = rows - (await countRows(inScope, table));
  }

  /** Empties a table ahead of its turn, so that its parents can be overwritten. */
  async #clear(table: PlannedTable, database: Database): Promise<void> {
    const { deleteWhere, cascade } = this.#modes;
    const references = await storeOf(database, 'copy').withSession((session) => session.referencesTo(table.target));
    const allCopied = references.every((one) => this.tables.some(({ target }) => target === one.from));
    const options = {
      mode: 'overwrite',
      allowEmpty: true,
      deleteWhere,
      cascade: cascade || (allCopied && !deleteWhere),
    } as const;
    const state = this.#runs.state(table);
    state.status = 'incomplete';
    state.counts.deleted += (
      await from([]).to(tableSaver(this.#runs.inScope(database), table.target, options), { signal: this.#runs.signal })
    ).deleted;
  }

  /** The tables of a cycle share a transaction, in which their keys are checked at the end. */
  async #walk(
    database: Database,
    groups: readonly Group[],
    wanted: (table: PlannedTable) => boolean,
    work: Work,
    rejectsOrphans = false,
  ): Promise<void> {
    for (const group of groups.filter((one) => one.some(wanted))) {
      const inCycle = keysOf(group).filter(({ key }) => group.some(({ target }) => target === key.table));
      const defers = inCycle.length > 0 && this.#catalog.deferKeys !== undefined;
      const parents = defers && rejectsOrphans ? new MissingParents(this.#runs, group) : undefined;
      const all = async (on: Database): Promise<void> => {
        for (const table of group.filter(wanted))
          await work(table, on, { guard: parents && ((saver) => parents.guard(table, saver)) });
      };
      await (defers ? this.#deferring(database, group, inCycle, all, parents) : all(database));
      if (!this.together && !['sync', 'overwrite'].includes(this.#modes.mode ?? ''))
        this.#runs.settle(group, 'completed');
    }
  }

  async #deferring(
    database: Database,
    group: Group,
    keys: OwnedKey[],
    work: (on: Database) => Promise<void>,
    parents: MissingParents | undefined,
  ): Promise<void> {
    for (let loads = 1; ; loads++) {
      const mark = this.#runs.mark(group);
      try {
        return await database.transaction(async (transaction) => {
          const unchecked = await this.#catalog.deferKeys?.(transaction, keys, async () => {
            await work(transaction);
            if (loads < MOST_LOADS && (await parents?.findMore(transaction))) throw LOAD_AGAIN;
          });
          if (unchecked)
            await refuseOrphans(transaction, [...keysOf(group), ...(await this.#keysInto(transaction, group))]);
        });
      } catch (error) {
        mark.restoreCounts();
        if (error !== LOAD_AGAIN) throw error;
        await mark.forgetRuns();
      }
    }
  }

  /** The keys of other tables that refer to these, which deleting or updating may have broken. */
  async #keysInto(database: Database, group: Group): Promise<OwnedKey[]> {
    const found: OwnedKey[] = [];
    for (const { target } of group) {
      for (const { from: owner, key } of await storeOf(database, 'copy').withSession((session) =>
        session.referencesTo(target),
      )) {
        const isChecked = group.some((table) => table.target === owner) || this.#created.includes(owner);
        if (!isChecked) found.push({ owner, key: { ...key, name: `of ${owner}`, onUpdate: 'no action' } });
      }
    }
    return found;
  }
}
