import { foreignKeyWithin } from '../../contracts/index.ts';
import type { StatementContext } from '../statements/statement-context.ts';
import type { SqlTable, SqlView } from '../table.ts';
import { sqlView } from './sql-view.ts';
import { isOutside } from './view-cells.ts';

/** Gives a condition on the rows of a table, which a statement calls `alias`. */
type Condition = (alias: string) => string;

/** A cycle of foreign keys is followed this many times. Each time nests a further subquery. */
const MOST_ROUNDS = 2;

async function follow(
  session: StatementContext,
  table: SqlTable,
  path: readonly string[],
): Promise<Condition | undefined> {
  const { connection, dialect } = session;
  const { whole, scope = {} } = table.view as SqlView;
  const alias = `rowpipe_c${path.length}`;
  const ways: Condition[] = [];
  for (const { from, key } of await connection.referencesTo(whole)) {
    const described = key.onDelete === 'restrict' ? undefined : await connection.describe(from);
    if (!described) continue;
    const child = sqlView(dialect, described, { owner: 'scoped', scope });
    const carried = key.columns.length - (foreignKeyWithin(key, scope)?.columns.length ?? 0);
    const goesOn = key.onDelete === 'cascade' && path.filter((name) => name === from).length < MOST_ROUNDS;
    const reached = [
      Object.keys(child.scope?.values ?? {}).length > carried && isOutside(child, alias),
      goesOn && (await follow(session, child, [...path, from]))?.(alias),
    ].filter(Boolean);
    if (reached.length === 0) continue;
    ways.push((parent) => {
      const on = key.columns.map(
        (name, at) => `${alias}.${dialect.quote(name)} = ${parent}.${dialect.quote(key.references[at])}`,
      );
      return `exists (select 1 from ${child.sql} ${alias} where ${on.join(' and ')} and (${reached.join(' or ')}))`;
    });
  }
  return ways.length > 0 ? (parent) => `(${ways.map((way) => way(parent)).join(' or ')})` : undefined;
}

const known = new WeakMap<SqlView, Promise<Condition | undefined>>();

/**
 * The condition that deleting a row would make the server delete or change a row of another scope, through foreign
 * keys. Nothing if the schema rules that out.
 */
export async function foreignCascade(session: StatementContext, table: SqlTable): Promise<Condition | undefined> {
  const { view } = table;
  if (!view?.scope) return undefined;
  if (!known.has(view)) known.set(view, follow(session, table, [table.name]));
  return known.get(view);
}

export const FOREIGN_CASCADE = {
  code: 'CONSTRAINT_VIOLATION',
  reason: 'a row outside the scope refers to it, and would be deleted or changed too',
  reasonCode: 'FOREIGN_KEY_VIOLATION',
} as const;
