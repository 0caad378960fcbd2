import {
  fieldValues,
  foldName,
  getField,
  listOf,
  type Problem,
  pack,
  type Row,
  type SaveContext,
  setField,
  toText,
} from '@rowpipe/core';
import {
  type AssociationWriter,
  bisectWrites,
  columnNameIn,
  isAssociation,
  RowError,
  requireScope,
  type Session,
  type Table,
  tableNamed,
} from '@rowpipe/databases/contracts';
import { actionFor, type DuplicateRules, duplicateProblem } from '../table/index.ts';
import type { TableFeed } from './table-feed.ts';

const LEAST_ROUND = 100;

/** What one row gives one table. Writing fills in the rest. */
export interface Entry {
  readonly fields: Row;
  values: Row;
  outcome?: 'inserted' | 'updated' | 'unchanged' | 'skipped';
  stored?: Row;
  problems?: readonly Problem[];
}

/** One of the tables of `tablesSaver`. It keeps nothing between calls, which may be undone and repeated. */
export class FedTable {
  readonly table: Table;
  readonly #session: Session;
  readonly #context: SaveContext;
  readonly #rules: DuplicateRules;
  readonly #names: readonly string[];
  readonly #key: readonly string[];
  readonly #writers = new Map<string, AssociationWriter>();

  static async open(session: Session, feed: Omit<TableFeed, 'row'>, context: SaveContext): Promise<FedTable> {
    const table = await tableNamed('tablesSaver', session, feed.table);
    requireScope('tablesSaver', table);
    const view = { owner: 'tablesSaver', insertDefaults: feed.insertDefaults, touch: feed.touch };
    return new FedTable(session, await session.view(table, view), feed, context);
  }

  private constructor(session: Session, table: Table, feed: Omit<TableFeed, 'row'>, context: SaveContext) {
    this.table = table;
    this.#session = session;
    this.#context = context;
    this.#rules = { onDuplicate: feed.onDuplicate ?? 'skip' };
    this.#names = table.columns.map(({ name }) => name);
    this.#key = (feed.onDuplicate && !feed.key ? table.primaryKey : listOf(feed.key)).map((name) => this.#column(name));
  }

  #column(field: string): string {
    return this.#names.includes(field) ? field : columnNameIn('tablesSaver', this.table, field);
  }

  /** Acts as if the entries came one by one. */
  async write(entries: readonly Entry[]): Promise<void> {
    const { attachments } = this.#context.shape;
    for (const entry of entries) {
      for (const [field, value] of Object.entries(entry.fields)) {
        const attachment =
          !this.#session.capabilities.nestsRelations && !this.#names.includes(field) && attachments?.get(field);
        if (!isAssociation(attachment)) {
          if (value !== undefined) setField(entry.values, this.#column(field), value);
        } else if (!this.#writers.has(field)) {
          this.#writers.set(field, await attachment.openAssociation(this.#session, this.table, this.#context));
        }
      }
      const field = this.#key.find((name) => (getField(entry.values, name) ?? null) === null);
      if (field !== undefined)
        entry.problems = [
          { field, reason: `is the key of ${this.table.name}, and has no value`, reasonCode: 'KEY_MISSING' },
        ];
    }
    // A round looks up all its entries, but writes only one for each key. So rounds shrink where keys repeat a lot.
    const waiting = entries.filter(({ problems }) => !problems).reverse();
    for (let size = waiting.length; waiting.length > 0; ) {
      const some = waiting.splice(-size).reverse();
      const later = await this.#round(some);
      size = Math.max(LEAST_ROUND, (some.length - later.length) * 4);
      for (const entry of later.reverse()) waiting.push(entry);
    }
  }

  async #find(entries: readonly Entry[]): Promise<Row[][]> {
    if (this.#key.length === 0 || entries.length === 0) return entries.map(() => []);
    const keys = entries.map(({ values }) => fieldValues(values, this.#key));
    return this.#session.find(this.table, this.#key, keys);
  }

  /** Writes the first entry of each key, and gives the entries that have to wait for that. */
  async #round(entries: readonly Entry[]): Promise<Entry[]> {
    const found = await this.#find(entries);
    const [inserts, updates, later]: Entry[][] = [[], [], []];
    const repeats = new Map<Entry, Entry>();
    const latest = new Map<string, Entry | 'deferred'>();
    for (const [index, entry] of entries.entries()) {
      const [stored] = found[index];
      const matches = found[index].length;
      const action = actionFor(this.#rules, matches);
      const key = fieldValues(entry.values, this.#key);
      // Keys that look alike wait their turn, so that the database can tell whether they are equal.
      const likeness = key.map((value) => foldName(toText(value)).replace(/^0+/, '')).join();
      const earlier = key.length > 0 ? latest.get(likeness) : undefined;
      entry.stored = stored;
      if (action === 'reject') {
        const columns = this.#key;
        entry.problems = [duplicateProblem({ table: this.table.name, columns, fields: columns, values: key, matches })];
      } else if (action === 'skip') {
        entry.outcome = 'skipped';
      } else if (!earlier) {
        latest.set(likeness, entry);
        (stored ? updates : inserts).push(entry);
      } else if (
        earlier !== 'deferred' &&
        this.#rules.onDuplicate !== 'fail' &&
        pack(earlier.fields) === pack(entry.fields)
      ) {
        repeats.set(entry, earlier);
      } else {
        latest.set(likeness, 'deferred');
        later.push(entry);
      }
    }
    await this.#bisect(updates, (some) => this.#update(some));
    await this.#bisect(inserts, (some) => this.#insert(some));
    await this.#writeAssociations([...updates, ...inserts]);
    const outcome = this.#rules.onDuplicate === 'update' ? 'unchanged' : 'skipped';
    for (const [entry, { stored, problems }] of repeats) Object.assign(entry, { stored, problems, outcome });
    return later;
  }

  /** Rows with a key are read back by it, since not every engine gives the ids of several new rows at once. */
  async #insert(entries: readonly Entry[]): Promise<void> {
    const { primaryKey, generated } = this.table;
    const added = [...primaryKey, ...Object.keys(generated?.insertDefaults ?? {}), ...listOf(generated?.touch)];
    const readsBack = this.#key.length > 0 && entries.length > 1;
    const returning = readsBack ? [] : this.#names.length > 0 ? this.#names : added;
    const returned = await this.#session.insert(
      this.table,
      entries.map(({ values }) => values),
      returning,
    );
    const found = readsBack ? await this.#find(entries) : returned.map((row) => [row]);
    if (found.some(({ length }) => length === 0))
      throw new RowError([{ reason: 'a new row is not found by its key', reasonCode: 'NOT_READ_BACK' }]);
    for (const [index, entry] of entries.entries()) {
      entry.stored = { ...entry.values, ...found[index][0] };
      entry.outcome = 'inserted';
    }
  }

  async #update(entries: readonly Entry[]): Promise<void> {
    const rows = entries.map(({ values }) => values);
    const changed = (await this.#session.update(this.table, this.#key, rows)).map((at) => entries[at]);
    const now = await this.#find(changed);
    for (const entry of entries) entry.outcome = 'unchanged';
    for (const [index, entry] of changed.entries()) Object.assign(entry, { outcome: 'updated', stored: now[index][0] });
  }

  async #writeAssociations(entries: readonly Entry[]): Promise<void> {
    for (const [field, writer] of this.#writers) {
      const having = entries.filter(({ fields, problems }) => !problems && getField(fields, field) !== undefined);
      await this.#bisect(having, async (some) => {
        const { changed, problems = [] } = await writer.write(
          some.map(({ stored = {}, fields, outcome }) => ({
            stored,
            value: fields[field],
            isNew: outcome === 'inserted',
          })),
        );
        const updated = [...changed].map((at) => some[at]).filter(({ outcome }) => outcome === 'unchanged');
        await this.#session.touch?.(
          this.table,
          this.#key,
          updated.map(({ values }) => fieldValues(values, this.#key)),
        );
        for (const entry of updated) entry.outcome = 'updated';
        for (const [at, found] of problems) some[at].problems = found;
      });
    }
  }

  /** Writes the entries that the database takes, and gives the others their problems. */
  #bisect(entries: readonly Entry[], write: (entries: readonly Entry[]) => Promise<void>): Promise<void> {
    return bisectWrites(this.#session, entries, write, (entry, problems) => {
      entry.problems = problems;
    });
  }
}
