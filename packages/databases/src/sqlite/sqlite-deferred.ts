import { doubleQuote } from '../sql/index.ts';
import { codeOf } from './sqlite-errors.ts';
import type { Handle } from './sqlite-handle.ts';

/** Each table that may have a deferred key, with its schema. No pragma tells, so its definition is searched. */
function deferringTables(handle: Handle): string[][] {
  const ask = (sql: string): unknown[] => handle.prepare(sql).safeIntegers(false).raw().all().flat();
  if (ask('pragma foreign_keys')[0] === 0) return [];
  const which = ask('pragma defer_foreign_keys')[0] === 0 ? " and sql like '%deferred%'" : '';
  return (ask('select name from pragma_database_list') as string[]).flatMap((schema) => {
    const names = ask(`select name from ${doubleQuote(schema)}.sqlite_master where type = 'table'${which}`);
    return names.map((name) => [name as string, schema]);
  });
}

/** How often each foreign key is violated by each row. The rows of a table without rowids count as one. */
function violations(handle: Handle, tables: readonly string[][]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const table of tables) {
    try {
      const check = handle.prepare('select rowid, fkid from pragma_foreign_key_check(?, ?)').raw().safeIntegers();
      for (const row of check.iterate(table)) {
        const violation = `${row} ${JSON.stringify(table)}`;
        counts.set(violation, (counts.get(violation) ?? 0) + 1);
      }
    } catch (error) {
      // A key that points at no unique column fails every write that concerns it, and no commit.
      if (codeOf(error) !== 'SQLITE_ERROR') throw error;
    }
  }
  return counts;
}

/** Gives a check that throws what a commit would, for a deferred foreign key that is violated from now on. */
export function watchDeferredKeys(handle: Handle): () => void {
  const tables = deferringTables(handle);
  const before = violations(handle, tables);
  return () => {
    for (const [violation, count] of violations(handle, tables)) {
      if (count <= (before.get(violation) ?? 0)) continue;
      throw Object.assign(new Error('FOREIGN KEY constraint failed'), { code: 'SQLITE_CONSTRAINT_FOREIGNKEY' });
    }
  };
}
