import {
  addSaved,
  errorOfReject,
  foldName,
  from,
  getField,
  matchName,
  type Pipeline,
  type Reject,
  type Row,
  RowpipeError,
  rowOfReject,
  type Saver,
  type Sink,
  shapeOfRejects,
  withMembers,
} from '@rowpipe/core';
import { canonicalValue } from '@rowpipe/databases/canonical';
import type { OwnedKey } from '@rowpipe/databases/catalog';
import { type Database, unscoped } from '@rowpipe/databases/contracts';
import { andInView, sqlStoreOf } from '@rowpipe/databases/sql';
import { sqlReader } from '@rowpipe/readers/sql';
import type { PlannedTable } from './plan-tables.ts';
import type { TableRuns } from './table-runs.ts';

export const keysOf = (tables: readonly PlannedTable[]): OwnedKey[] =>
  tables.flatMap(({ target, definition }) => definition?.foreignKeys.map((key) => ({ owner: target, key })) ?? []);

/** The SQL that finds the stored rows whose parent is missing. In a scope, a parent of another scope is missing too. */
function orphansOf(database: Database, { owner, key }: OwnedKey): Promise<{ select: string; remove: string }> {
  return sqlStoreOf(database, 'copy').withSession(async (session) => {
    const { quote } = session.dialect;
    const [child, parent] = [await session.table(owner), await session.table(key.table)];
    const own = key.columns.map((name) => `${child.sql}.${quote(name)}`);
    const references = key.references.map((name) => `rowpipe_parent.${quote(name)}`);
    const refers = own.map((column) => `${column} is not null`).join(' and ') + andInView(child, child.sql);
    const on = own.map((column, at) => `${references[at]} = ${column}`).join(' and ');
    const parents = `${parent.sql} rowpipe_parent where true${andInView(parent, 'rowpipe_parent')}`;
    const rows = (found: string): string => `from ${child.sql} where ${refers} and not exists (select 1 from ${found})`;
    const plain = rows(`${parents} and ${on}`);
    // MySQL cannot delete from a table that a subquery reads, unless that is a derived table of its own.
    const derived = rows(`(select distinct ${references.join(', ')} from ${parents}) rowpipe_parent where ${on}`);
    return { select: `select * ${plain}`, remove: `delete ${owner === key.table ? derived : plain}` };
  });
}

async function orphanRows(database: Database, owned: OwnedKey): Promise<Pipeline> {
  return from(sqlReader(unscoped(database), { sql: (await orphansOf(database, owned)).select }));
}

/** A source may spell a column's name otherwise than the target does. */
const valueIn = (row: Row, column: string): unknown =>
  getField(row, Object.hasOwn(row, column) ? column : (matchName(column, Object.keys(row)) ?? column));

function rejectOf(row: Row, { owner, key }: OwnedKey): Reject {
  const values = key.columns.map((name) => valueIn(row, name));
  const problem = {
    field: key.columns.join(', '),
    value: values.length === 1 ? values[0] : values,
    reason: `has no row in ${key.table} (foreign key ${key.name})`,
    code: 'CONSTRAINT_VIOLATION',
    reasonCode: 'FOREIGN_KEY_VIOLATION',
    facts: { constraint: key.name, columns: key.columns },
  } as const;
  // The row is read back from the target, so its place in the source is not known.
  return { origin: { record: 0, line: undefined, source: owner, raw: row }, problems: [problem], row };
}

/** Fails on the first row that breaks one of these keys. */
export async function refuseOrphans(database: Database, keys: readonly OwnedKey[]): Promise<void> {
  for (const owned of keys) {
    const [row] = await unscoped(database).query(`${(await orphansOf(database, owned)).select} limit 1`);
    if (row) throw errorOfReject(rejectOf(row, owned));
  }
}

function checkLimit({ shared }: TableRuns, { name }: PlannedTable, rejected: number, read: number): void {
  const { maxErrors = Number.POSITIVE_INFINITY } = shared;
  if (rejected <= (typeof maxErrors === 'number' ? maxErrors : (read * Number.parseFloat(maxErrors)) / 100)) return;
  const message = `${rejected} rows were rejected, and maxErrors is ${maxErrors}`;
  throw new RowpipeError('TOO_MANY_ERRORS', message, { source: name });
}

/** Moves the rows of new tables that break a foreign key to the rejects, and then those that referred to them. */
export async function rejectOrphans(
  runs: TableRuns,
  database: Database,
  tables: readonly PlannedTable[],
): Promise<void> {
  const keys = tables.flatMap((table) =>
    (table.definition?.foreignKeys ?? []).filter((key) => !key.unchecked).map((key) => ({ table, key })),
  );
  // A set's loop also visits what is added to it meanwhile.
  const waiting = new Set(keys);
  for (const entry of waiting) {
    waiting.delete(entry);
    const { table, key } = entry;
    const owned = { owner: table.target, key };
    const { counts } = runs.state(table);
    const { read } = await (await orphanRows(database, owned)).to(
      {
        open: ({ shape }) => ({
          async save({ rows }) {
            const rejects = rows.map((row) => rejectOf(row, owned));
            for (const reject of rejects) await runs.shared.onReject?.(reject);
            await runs.rejects?.add(
              table.name,
              rejects.map((one) => ({ ...rowOfReject(one), _line: null })),
              shapeOfRejects(shape),
            );
          },
        }),
      },
      { signal: runs.signal },
    );
    if (read === 0) continue;
    checkLimit(runs, table, counts.rejected + read, counts.read);
    await unscoped(database).query((await orphansOf(database, owned)).remove);
    counts.inserted -= read;
    counts.rejected += read;
    for (const other of keys) if (other.key.table === table.target) waiting.add(other);
  }
}

/**
 * The parents that a load of existing tables has left missing. Deleting their children there could cascade, or lose a
 * row that the load had only updated. So the load is undone, and done again without those children.
 */
export class MissingParents {
  readonly #keys: readonly (OwnedKey & { textOf(row: Row): string; readonly missing: Set<string> })[];
  readonly #runs: TableRuns;

  constructor(runs: TableRuns, tables: readonly PlannedTable[]) {
    this.#runs = runs;
    const inScope = Object.keys(runs.shared.scope ?? {}).map(foldName);
    this.#keys = keysOf(tables).map((owned) => {
      const { columns = [] } = tables.find(({ target }) => target === owned.owner)?.definition ?? {};
      const forms = columns
        .filter(({ name }) => owned.key.columns.includes(name) && !inScope.includes(foldName(name)))
        .map(({ name, type }) => ({ name, canonical: canonicalValue(type) }));
      const textOf = (row: Row): string =>
        JSON.stringify(
          forms.map(({ name, canonical }) => {
            const value = valueIn(row, name) ?? null;
            return value === null ? null : canonical(value);
          }),
        );
      return { ...owned, textOf, missing: new Set() };
    });
  }

  /** Looks at the loaded tables, and tells whether a parent is missing that was not before. */
  async findMore(database: Database): Promise<boolean> {
    let more = false;
    for (const { textOf, missing, ...owned } of this.#keys) {
      const known = missing.size;
      for await (const row of await orphanRows(this.#runs.inScope(database), owned)) missing.add(textOf(row));
      more ||= missing.size > known;
    }
    return more;
  }

  /** A table's saver, which rejects the rows whose parents were found missing. */
  guard({ target }: PlannedTable, saver: Saver): Saver {
    const keys = this.#keys.filter(({ owner, missing }) => owner === target && missing.size > 0);
    const guarded = (sink: Sink): Sink =>
      withMembers(sink, {
        async save({ rows, origins }) {
          const broken = rows.map((row) => keys.find(({ textOf, missing }) => missing.has(textOf(row))));
          const isWhole = (_: unknown, at: number): boolean => !broken[at];
          const rejects = broken.flatMap((key, at) => (key ? { ...rejectOf(rows[at], key), origin: origins[at] } : []));
          const saved = await sink.save({ rows: rows.filter(isWhole), origins: origins.filter(isWhole) });
          return addSaved({ rejects }, saved ?? {});
        },
      });
    return keys.length === 0
      ? saver
      : withMembers(saver, { open: async (context) => guarded(await saver.open(context)) });
  }
}
