import { fieldValues, getField, pack, type Row, setField } from '@rowpipe/core';
import type { Cell } from '@rowpipe/databases/coercion';
import { bisectWrites, type SelfReference } from '@rowpipe/databases/contracts';
import { columnOf, type SqlTable, selectByKey } from '@rowpipe/databases/sql';
import { idsNamedBy, noteReferenceLost } from '../../table/index.ts';
import type { TableJob } from '../table-job.ts';
import { copyRows } from './copy-rows.ts';
import type { Deletion } from './deletion.ts';
import { type Doomed, deepestFirst, type OwnedTable } from './owned-tables.ts';

/** A row as it was stored before the overwrite, and as it is stored again. */
type Pair = readonly [old: Row, now: Row];

function withValues(row: Row, columns: readonly string[], values: readonly unknown[]): Row {
  const result = { ...row };
  for (const [at, column] of columns.entries()) setField(result, column, values[at]);
  return result;
}

/**
 * Gives the rows that `KeptRows` puts back their links, their children, and their references to the same table. Any
 * row may have a new id by then, so old ids are translated through the key.
 */
export class KeptRelations {
  readonly #job: TableJob;
  readonly #key: readonly string[];
  readonly #references: readonly SelfReference[];
  readonly #owned: readonly OwnedTable[];
  readonly #copies = new Map<OwnedTable | undefined, SqlTable>();

  /** Copies what is about to be deleted. Gives nothing if the rows have no relations. */
  static async open(job: TableJob, key: readonly string[], deletion: Deletion): Promise<KeptRelations | undefined> {
    const owned = await deletion.ownedTables([]);
    if (owned.length + deletion.selfReferences.length === 0) return undefined;
    const kept = new KeptRelations(job, key, deletion.selfReferences, owned);
    kept.#copies.set(undefined, await kept.#copy(job.table, deletion.doomed([])));
    for (const one of deepestFirst(owned)) kept.#copies.set(one, await kept.#copy(one.table, one.doomed));
    return kept;
  }

  private constructor(
    job: TableJob,
    key: readonly string[],
    references: readonly SelfReference[],
    owned: readonly OwnedTable[],
  ) {
    this.#job = job;
    this.#key = key;
    this.#references = references;
    this.#owned = owned;
  }

  /** The columns that must be null while the rows are put back, since the rows that they named are gone. */
  get cleared(): string[] {
    return this.#inRow.flatMap(({ columns }) => columns).filter((name) => columnOf(this.#job.table, name).nullable);
  }

  get #inRow(): SelfReference[] {
    return this.#references.filter(({ pivot }) => !pivot);
  }

  async #copy(table: SqlTable, doomed: Doomed): Promise<SqlTable> {
    return { ...table, sql: await copyRows(this.#job.session, table, doomed), uniqueKeys: [], indexes: [] };
  }

  #findOld(
    of: OwnedTable | undefined,
    names: readonly string[],
    keys: readonly (readonly unknown[])[],
  ): Promise<Row[][]> {
    const { session } = this.#job;
    const copy = this.#copies.get(of) as SqlTable;
    const match = names.map((name) => columnOf(copy, name));
    const coercers = match.map((column) => session.dialect.coerce(column, {}));
    const cells = keys.map((key) => key.map((value, at) => (value === null ? null : coercers[at](value)) as Cell));
    const order = copy.primaryKey.map((name) => columnOf(copy, name));
    return selectByKey(session, copy, match, cells, copy.columns, order);
  }

  /** `restored` are the keys of the rows that were put back. */
  async restore(restored: readonly Row[]): Promise<void> {
    const { session, table, context } = this.#job;
    const keys = [...new Map(restored.map((row) => [pack(row), fieldValues(row, this.#key)])).values()];
    const before = await this.#findOld(undefined, this.#key, keys);
    const after = await session.find(table.name, this.#key, keys, { orderBy: table.primaryKey });
    const pairs = after.flatMap((rows, at) => rows.map((now, index): Pair => [before[at][index], now]));
    for (const reference of this.#inRow) {
      const { columns, id } = reference;
      const naming = pairs.filter(([old]) => fieldValues(old, columns).every((value) => value !== null));
      const translate = await this.#translation(
        reference,
        naming.map(([old]) => old),
      );
      const rows = naming.map(([old, now]) => {
        const ids = translate(old);
        const values = Array.isArray(getField(old, columns[0])) ? [ids.flat()] : ids[0];
        return withValues(withValues({}, columns, values ?? []), id, fieldValues(now, id));
      });
      await bisectWrites(
        session,
        rows,
        (some) => session.update(table.name, id, some),
        () => noteReferenceLost(context, reference),
      );
    }
    await this.#restoreOwned(this.#owned, pairs);
  }

  /** Gives a function for the ids that one of these old rows names, as they are now, without those that are gone. */
  async #translation(
    reference: SelfReference,
    holders: readonly Row[],
  ): Promise<(holder: Row) => (readonly unknown[])[]> {
    const { session, table, context } = this.#job;
    const ids = holders.flatMap((row) => idsNamedBy(row, reference.columns));
    const old = await this.#findOld(undefined, reference.id, ids);
    const keys = old.map(([row]) => fieldValues(row ?? {}, this.#key).map((value) => value ?? null));
    const found = await session.find(table.name, this.#key, keys, { columns: reference.id });
    // A row that is not in the copy was never deleted.
    const moved = new Map(
      ids.map((id, at) => [
        pack(id),
        old[at].length === 0 ? id : found[at][0] && fieldValues(found[at][0], reference.id),
      ]),
    );
    if ([...moved.values()].includes(undefined as never)) noteReferenceLost(context, reference);
    return (holder) =>
      idsNamedBy(holder, reference.columns)
        .map((id) => moved.get(pack(id)))
        .filter((id) => id !== undefined);
  }

  async #restoreOwned(owned: readonly OwnedTable[], owners: readonly Pair[]): Promise<void> {
    for (const one of owners.length > 0 ? owned : []) {
      const { table, columns, references } = one.rows;
      const reference = this.#references.find(({ pivot }) => pivot?.table === table);
      // Links that point at a row are put back with the row that has them.
      if (reference && reference.pivot !== one.rows) continue;
      const found = await this.#findOld(
        one,
        columns,
        owners.map(([old]) => fieldValues(old, references)),
      );
      let pairs = found.flatMap((rows, at) =>
        rows.map((old): Pair => [old, withValues(old, columns, fieldValues(owners[at][1], references))]),
      );
      if (reference) {
        const translate = await this.#translation(reference, found.flat());
        pairs = pairs.flatMap(([old, now]) =>
          translate(old).map((id): Pair => [old, withValues(now, reference.columns, id)]),
        );
      }
      await this.#restoreOwned(one.owned, await this.#insert(one, pairs));
    }
  }

  /** A row whose generated id has been handed out again gets a new one. */
  async #insert({ table, owned }: OwnedTable, pairs: readonly Pair[]): Promise<Pair[]> {
    const { session, context } = this.#job;
    const returning = [...new Set(owned.flatMap(({ rows }) => rows.references))];
    const stored: Pair[] = [];
    let waiting = pairs;
    for (const keepsId of [true, false]) {
      const left = table.columns
        .filter((one) => one.computed || (one.autoIncrement && !keepsId))
        .map(({ name }) => name);
      const refused: Pair[] = [];
      const insert = async (some: readonly Pair[]): Promise<void> => {
        const rows = await session.insert(
          table.name,
          some.map(([, row]) => withValues(row, left, [])),
          returning,
        );
        for (const [at, [old]] of some.entries()) stored.push([old, rows[at]]);
      };
      await bisectWrites(session, waiting, insert, (pair) => refused.push(pair));
      waiting = refused;
    }
    if (waiting.length > 0) {
      context.notice(`${table.name}: overwrite could not keep all that belongs to the rejected rows`, undefined, {
        code: 'REJECTED_ROWS_REMOVED',
        facts: { table: table.name, cause: 'constraint', count: waiting.length },
      });
    }
    return stored;
  }
}
