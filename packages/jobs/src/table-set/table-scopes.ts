import { RowpipeError } from '@rowpipe/core';
import { type Database, type Scope, storeOf } from '@rowpipe/databases/contracts';
import type { TableSet } from './table-set.ts';

/** Those of these tables that lack a column of the scope. */
export function lackingScope(database: Database, names: readonly string[], scope: Scope): Promise<string[]> {
  return storeOf(database.scoped(scope), 'scope').withSession(async (session) => {
    const lacking: string[] = [];
    for (const name of names) if ((await session.table(name)).scope?.missing.length) lacking.push(name);
    return lacking;
  });
}

/** Refuses, before any work, the tables that a scope cannot confine. */
export async function requireScopeOf(database: Database, names: readonly string[], scope: Scope): Promise<void> {
  const tables = await lackingScope(database, names, scope);
  if (tables.length === 0) return;
  const message = `the scope cannot confine tables without ${Object.keys(scope).join(' and ')}: ${tables.join(', ')}`;
  throw new RowpipeError('COLUMN_MISMATCH', message, {
    source: storeOf(database, 'scope').label,
    hint: 'Leave them out with exceptTables. Tables that all scopes share take a run without a scope.',
    facts: { tables, options: ['exceptTables'] },
  });
}

/**
 * With `mayBeWhole`, a database in which no table has the scope's columns is read whole, such as one customer's old
 * one. Where some have them, the other tables may hold the rows of every scope.
 */
export async function checkSourceScope(
  { database, names: all }: TableSet,
  names: readonly string[],
  scope: Scope,
  mayBeWhole: boolean,
): Promise<void> {
  if (!database || (mayBeWhole && (await lackingScope(database, all, scope)).length === all.length)) return;
  await requireScopeOf(database, names, scope);
}
