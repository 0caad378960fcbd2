import { type Problem, toText } from '@rowpipe/core';
import type { Cells } from '../../coercion/index.ts';
import { foreignKeyWithin, RowError } from '../../contracts/index.ts';
import { columnOf } from '../columns.ts';
import { selectByKey } from '../statements/keyed-rows.ts';
import type { StatementContext } from '../statements/statement-context.ts';
import type { SqlColumn, SqlTable, SqlView } from '../table.ts';
import { sqlView } from './sql-view.ts';
import { isOutside } from './view-cells.ts';

const MOST_REMEMBERED = 100_000;

/** A foreign key that the server would let point at a row of another scope. */
interface OpenReference {
  readonly columns: readonly SqlColumn[];
  readonly parent: SqlTable;
  readonly key: readonly SqlColumn[];
  /** Keys that are known to name a row of this scope. */
  readonly own: Set<unknown>;
}

const nameOf = (key: Cells): unknown =>
  key.length > 1 ? JSON.stringify(key.map(toText)) : typeof key[0] === 'object' ? toText(key[0]) : key[0];

async function openReferences({ connection, dialect }: StatementContext, table: SqlTable): Promise<OpenReference[]> {
  const { whole, scope, resolved } = table.view as SqlView;
  const references: OpenReference[] = [];
  for (const key of whole.foreignKeys) {
    const within = scope && foreignKeyWithin(key, scope);
    if (!within || within.columns.every((name) => resolved.includes(name))) continue;
    const described = await connection.describe(key.table);
    const parent = described && sqlView(dialect, described, { owner: 'scoped', scope });
    // A key that has the scope's columns at both ends confines itself.
    if (!parent || Object.keys(parent.scope?.values ?? {}).length <= key.columns.length - within.columns.length)
      continue;
    const columns = within.columns.map((name) => columnOf(table, name));
    references.push({ columns, parent, key: within.references.map((name) => columnOf(parent, name)), own: new Set() });
  }
  return references;
}

const opened = new WeakMap<SqlView, Promise<OpenReference[]>>();

function referencesOf(session: StatementContext, table: SqlTable): Promise<OpenReference[]> | [] {
  const { view } = table;
  if (!view?.scope) return [];
  if (!opened.has(view)) opened.set(view, openReferences(session, table));
  return opened.get(view) as Promise<OpenReference[]>;
}

/** The columns that `foreignReference` looks at. The first call for a table uses the connection. */
export async function guardedColumns(session: StatementContext, table: SqlTable): Promise<SqlColumn[]> {
  return (await referencesOf(session, table)).flatMap(({ columns }) => columns);
}

/** The rows' keys that are not known to be the scope's own, each once. */
function unknownKeys({ columns, own }: OpenReference, given: readonly SqlColumn[], rows: readonly Cells[]): Cells[] {
  const positions = columns.map((column) => given.indexOf(column));
  const unknown = new Map<unknown, Cells>();
  for (const cells of positions.includes(-1) ? [] : rows) {
    const values = positions.map((at) => cells[at] ?? null);
    if (!values.includes(null) && !own.has(nameOf(values))) unknown.set(nameOf(values), values);
  }
  return [...unknown.values()];
}

/** Whether `foreignReference` would have to ask the server. */
export async function hasUnknownReference(
  session: StatementContext,
  table: SqlTable,
  given: readonly SqlColumn[],
  rows: readonly Cells[],
): Promise<boolean> {
  return (await referencesOf(session, table)).some((reference) => unknownKeys(reference, given, rows).length > 0);
}

/**
 * Finds a row that refers to a row of another scope. A foreign key on the id alone allows that, and the application
 * would then show that row in this scope.
 */
export async function foreignReference(
  session: StatementContext,
  table: SqlTable,
  given: readonly SqlColumn[],
  rows: readonly Cells[],
): Promise<RowError | undefined> {
  for (const reference of await referencesOf(session, table)) {
    const { columns, parent, key, own } = reference;
    const keys = unknownKeys(reference, given, rows);
    if (keys.length === 0) continue;
    const inside = await selectByKey(session, parent, key, keys, []);
    if (own.size > MOST_REMEMBERED) own.clear();
    for (const [at, found] of inside.entries()) if (found.length > 0) own.add(nameOf(keys[at]));
    // A key that names no row at all is left to the server, since its row may come later in the transaction.
    const others = {
      ...parent.view?.whole,
      view: { ...parent.view, conditions: (t: string) => [isOutside(parent, t)] },
    };
    const missed = keys.filter((_, at) => inside[at].length === 0);
    if ((await selectByKey(session, others as SqlTable, key, missed, [])).every(({ length }) => length === 0)) continue;
    const names = columns.map(({ name }) => name);
    const problem: Problem = {
      code: 'CONSTRAINT_VIOLATION',
      field: names[0],
      reason: `refers to no row of ${parent.name} in this scope`,
      reasonCode: 'FOREIGN_KEY_VIOLATION',
      facts: { columns: names },
    };
    return new RowError([problem]);
  }
  return undefined;
}
