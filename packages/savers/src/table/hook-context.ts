import { cannotConfine, type Session } from '@rowpipe/databases/contracts';
import type { SaveHookContext } from './table-options.ts';

/** What `afterSave` may do on a run's session. */
export function hookContext(session: Session): SaveHookContext {
  const { scope } = session;
  const unscopedQuery: SaveHookContext['query'] = (sql, parameters) => session.query(sql, parameters);
  if (!scope) return { query: unscopedQuery, unscopedQuery };
  const hint = "Use the hook's unscopedQuery, and put its scope in the SQL yourself.";
  return { query: () => Promise.reject(cannotConfine('query', 'raw SQL', hint)), unscopedQuery, scope };
}
