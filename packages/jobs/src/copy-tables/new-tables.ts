import { listOf, matchName, messageOf } from '@rowpipe/core';
import {
  type Catalog,
  primaryKeyOf,
  runStatement,
  type Statement,
  type TableDdl,
  type TableDefinition,
} from '@rowpipe/databases/catalog';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { allowsRejects, type Modes } from './copy-tables-options.ts';
import { isLarge, loadOrder } from './load-order.ts';
import { keysOf, refuseOrphans, rejectOrphans } from './orphans.ts';
import { hasIncrementalColumn, type PlannedTable } from './plan-tables.ts';
import type { Pass, TableRuns } from './table-runs.ts';
import { markUnfinished, unmarkUnfinished } from './unfinished-tables.ts';

/** Each once, though several tables may need it. */
const prerequisitesOf = (tables: readonly Pick<PlannedTable, 'ddl'>[]): TableDdl['prerequisites'] => [
  ...new Map(tables.flatMap(({ ddl }) => ddl?.prerequisites ?? []).map((one) => [one.undo, one])).values(),
];

const targetsOf = (tables: readonly PlannedTable[]): string[] => tables.map(({ target }) => target);

const REHEARSED = Symbol('rehearsed');

/**
 * The tables that a copy creates. They have no foreign keys while they load, so they load side by side, each in a
 * transaction of its own. Dropping them takes the place of a rollback.
 */
export class NewTables {
  readonly #runs: TableRuns;
  readonly #tables: readonly PlannedTable[];
  readonly #catalog: Catalog;
  readonly #database: Database;
  readonly #pass: Pass;
  /** What this run has made, and must take back after a failure. */
  readonly #made = { marks: false, tables: [] as string[], undos: [] as string[] };
  /** The last load of a large table, after which the next may start. */
  #largeLoad: Promise<void> = Promise.resolve();
  /** Foreign keys are built one at a time, since each locks both of its tables. */
  #buildingKeys = false;
  readonly #loaded = new Set<string>();
  /** The indexes and keys that are built already, by an earlier run or by `#buildEarlyKeys`. */
  #built: { name: string; table: string }[] = [];

  constructor(
    runs: TableRuns,
    tables: readonly PlannedTable[],
    catalog: Catalog,
    pass: Pass & Required<Pick<Pass, 'end'>>,
  ) {
    this.#runs = runs;
    this.#tables = tables;
    this.#catalog = catalog;
    this.#database = pass.end.database;
    this.#pass = pass;
  }

  get #resumable(): boolean {
    const { resume, restart, incremental } = this.#runs.shared;
    return Boolean(resume || restart) && !incremental;
  }

  async #run(database: Database, { target }: PlannedTable, statements: readonly Statement[]): Promise<void> {
    for (const statement of statements) {
      this.#runs.checkSignal();
      const built = this.#built.some(({ name, table }) => table === target && name === statement.makes);
      if (!built) await runStatement(database, statement);
    }
  }

  /** Creates and loads the tables, and builds their indexes. `stale` ones are dropped first. */
  async load(stale: readonly string[]): Promise<void> {
    if (this.#tables.length === 0) return;
    const [database, catalog] = [this.#database, this.#catalog];
    if (stale.length > 0) {
      await catalog.drop(database, stale);
      await unmarkUnfinished(database, stale);
    }
    const fresh = this.#tables.filter(({ resumed }) => !resumed);
    if (fresh.length < this.#tables.length) this.#built = await catalog.usedNames(database);
    await markUnfinished(database, targetsOf(fresh), this.#resumable, this.#runs.shared.scope);
    this.#made.marks = true;
    // A dropped table has taken its sequences with it, which were there when the plan was made.
    const planned: Pick<PlannedTable, 'ddl'>[] = [];
    for (const { ddl, definition } of fresh) {
      planned.push({ ddl: stale.length > 0 && ddl && definition ? await catalog.ddl(database, definition) : ddl });
    }
    for (const prerequisite of prerequisitesOf(planned)) {
      await runStatement(database, prerequisite);
      this.#made.undos.unshift(prerequisite.undo);
    }
    for (const table of this.#tables) {
      if (!table.resumed) await this.#create(table);
      this.#runs.state(table).status = 'incomplete';
    }
    await this.#runs.each(loadOrder(this.#tables), catalog.parallelLoads, (table) => this.#build(table));
  }

  async #create(table: PlannedTable): Promise<void> {
    const [first, ...rest] = table.ddl?.create ?? [];
    const create = async (database: Database): Promise<void> => {
      await this.#run(database, table, first ? [first] : []);
      this.#made.tables.push(table.target);
      await this.#run(database, table, rest);
    };
    // A table that a killed run has left must have its next id.
    await (rest.length > 0 ? this.#database.transaction(create) : create(this.#database));
  }

  /** Loads a table, builds its indexes, and then the foreign keys that have waited for it. */
  async #build(table: PlannedTable): Promise<void> {
    const { shared } = this.#runs;
    const { outpacesClient } = this.#catalog;
    const { ddl, source, target } = table;
    const increments = Boolean(shared.incremental) && hasIncrementalColumn(source, shared.incremental);
    // Each commit looks for the greatest id, and an incremental copy looks for each row, so these need the key now.
    const early = this.#resumable || increments ? (ddl?.indexes.slice(0, 1) ?? []) : [];
    const load = async (): Promise<void> => {
      await this.#run(this.#database, table, early);
      await this.#load(table, increments);
    };
    if (outpacesClient && isLarge(table)) {
      this.#largeLoad = this.#largeLoad.then(load);
      await this.#largeLoad;
    } else {
      await load();
    }
    const late = ddl?.indexes.slice(early.length);
    await this.#run(
      this.#database,
      table,
      late ?? (await this.#lateIndexes(table, await this.#stored(table, this.#database))),
    );
    this.#loaded.add(target);
    // Where orphans are looked for first, or the copy may go on in another run, the keys wait for the end.
    if (!outpacesClient || allowsRejects(shared) || shared.scope || this.#resumable) return;
    if (!this.#buildingKeys) await this.#buildEarlyKeys();
  }

  async #load(table: PlannedTable, increments: boolean): Promise<void> {
    const { ddl, resumed, target } = table;
    const { resume, incremental, overlap } = this.#runs.shared;
    const { stored, transactional } = await storeOf(this.#database, 'copy').withSession(async (session) => ({
      stored: ddl && (await session.describe(target)),
      transactional: session.transactional,
    }));
    await this.#runs.copy(table, {
      ...this.#pass,
      // Without transactions, a resumed run may be given rows again.
      modes: this.#modesFor(table, this.#resumable && !transactional),
      ...(stored?.transactional === false && { transaction: 'none' }),
      ...(increments ? { incremental, overlap } : { incremental: undefined, overlap: undefined }),
      // Checkpoints and rejects count rows, and the other engines store them in the order of their key.
      anyOrder:
        this.#catalog.outpacesClient &&
        Boolean(ddl) &&
        !increments &&
        !this.#resumable &&
        !allowsRejects(this.#runs.shared),
      // A checkpoint or position from before the table was made does not describe it.
      resume: resume && !incremental,
      restart: !resumed && (increments || this.#resumable),
    });
  }

  /**
   * Builds the foreign keys whose tables are both loaded, also those that become so meanwhile. It takes the place of a
   * load, so it needs no further connection.
   */
  async #buildEarlyKeys(): Promise<void> {
    this.#buildingKeys = true;
    for (let seen = 0; seen < this.#loaded.size; ) {
      seen = this.#loaded.size;
      for (const table of this.#tables.filter(({ target }) => this.#loaded.has(target))) {
        for (const { key } of keysOf([table]).filter(({ key }) => this.#loaded.has(key.table))) {
          const statements = table.ddl?.foreignKeys.filter(({ makes }) => makes === key.name) ?? [];
          await this.#run(this.#database, table, statements);
          this.#built.push({ name: key.name, table: table.target });
        }
      }
    }
    this.#buildingKeys = false;
  }

  /** The rows of a table with a definition are unique already. Other rows are matched as in a single copy. */
  #modesFor({ ddl, source }: PlannedTable, repeats = false): Modes {
    if (ddl && source && !repeats) return {};
    const { key, onDuplicate } = this.#pass.modes ?? {};
    if (key !== undefined) return { key, onDuplicate };
    const own = source ? primaryKeyOf(source) : [];
    // Ids that differ in the source, such as 1 and "1", may be equal in the target. Skipping would lose a row.
    const clash = repeats || this.#runs.shared.incremental ? undefined : 'fail';
    return own.length > 0 ? { key: own, onDuplicate: onDuplicate ?? clash } : {};
  }

  /** The text of every statement that makes the tables, in order. */
  async ddl(): Promise<string[]> {
    const tables: PlannedTable[] = [];
    for (const table of this.#tables) tables.push({ ...table, ddl: table.ddl ?? (await this.#rehearse(table)) });
    const all = (part: 'create' | 'indexes' | 'foreignKeys'): Statement[] =>
      tables.flatMap(({ ddl, resumed }) => (resumed && part === 'create' ? [] : (ddl?.[part] ?? [])));
    return [...prerequisitesOf(tables), ...all('create'), ...all('indexes'), ...all('foreignKeys')].map(
      ({ text }) => text,
    );
  }

  /** Only the rows can tell the columns of a file or collection. So it is copied, looked at, and rolled back. */
  async #rehearse(table: PlannedTable): Promise<TableDdl | undefined> {
    if (!storeOf(this.#database, 'copy').capabilities.declaresTables) return undefined;
    let stored: TableDefinition | undefined;
    const rehearse = async (on: Database): Promise<never> => {
      const plain = { dryRun: undefined, transaction: undefined, incremental: undefined, overlap: undefined };
      const pass = { ...this.#pass, ...plain, end: this.#pass.end?.through(on), modes: this.#modesFor(table) };
      // An unfinished copy may have left it.
      if (!(await this.#stored(table, on))) await this.#runs.copyAside(table, pass);
      stored = await this.#stored(table, on);
      throw REHEARSED;
    };
    await this.#database.transaction(rehearse).catch((error) => error === REHEARSED || Promise.reject(error));
    const ddl = stored && (await this.#catalog.ddl(this.#database, stored));
    return ddl && { ...ddl, indexes: [...ddl.indexes, ...(await this.#lateIndexes(table, stored))] };
  }

  async #stored({ target }: PlannedTable, database: Database): Promise<TableDefinition | undefined> {
    const { tables } = await this.#catalog.list(database);
    return tables.includes(target) ? this.#catalog.read(database, target) : undefined;
  }

  /** The indexes of a collection that has become a table, whose columns are known only now. */
  async #lateIndexes(
    { definition, name }: PlannedTable,
    stored: TableDefinition | undefined,
  ): Promise<readonly Statement[]> {
    const wanted = definition?.indexes.filter(({ primary }) => !primary) ?? [];
    const columns = stored?.columns.map((column) => column.name) ?? [];
    const indexes = wanted.filter((index) => {
      const possible = listOf(index.parts).every((part) => matchName(part.name, columns) === part.name);
      if (!possible)
        this.#runs.leaveOut([{ table: name, kind: 'index', name: index.name, reason: 'no row has its fields' }]);
      return possible;
    });
    if (!stored || indexes.length === 0) return [];
    const ddl = await this.#catalog.ddl(this.#database, { ...stored, indexes, native: undefined });
    this.#runs.leaveOut(ddl.leftOut.filter(({ kind }) => kind === 'index').map((one) => ({ table: name, ...one })));
    return ddl.indexes;
  }

  /** Deals with the rows that break a foreign key, which the engine would refuse without naming, or not notice. */
  async checkKeys(database: Database): Promise<void> {
    if (!storeOf(database, 'copy').capabilities.runsSql) return;
    const { shared } = this.#runs;
    if (allowsRejects(shared)) return rejectOrphans(this.#runs, this.#runs.inScope(database), this.#tables);
    // No engine minds a parent of another scope.
    if (this.#catalog.checksNewKeys && !shared.scope) return;
    await refuseOrphans(
      this.#runs.inScope(database),
      keysOf(this.#tables).filter(({ key }) => !key.unchecked),
    );
  }

  async buildKeys(database: Database): Promise<void> {
    for (const table of this.#tables) await this.#run(database, table, table.ddl?.foreignKeys ?? []);
  }

  async finish(): Promise<void> {
    if (this.#tables.length > 0) await unmarkUnfinished(this.#database, targetsOf(this.#tables));
    this.#runs.settle(this.#tables, 'completed');
  }

  /** After a failure. A copy that can be resumed keeps what it has. */
  async undo(): Promise<void> {
    if (this.#resumable || !this.#made.marks) return;
    const { tables, undos } = this.#made;
    try {
      if (tables.length > 0) await this.#catalog.drop(this.#database, tables);
      this.#runs.settle(this.#tables, 'undone');
      for (const sql of undos) await this.#database.query(sql);
      await unmarkUnfinished(this.#database, targetsOf(this.#tables));
    } catch (error) {
      this.#runs.notice('CLEANUP_FAILED', `cleaning up failed: ${messageOf(error)}`);
    }
  }
}
