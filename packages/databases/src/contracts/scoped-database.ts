import { withMembers } from '@rowpipe/core';
import { type Database, STORE, storeOf } from './database.ts';
import { cannotConfine, narrowScope, type Scope } from './scope.ts';
import type { Session } from './session.ts';
import type { Table } from './table.ts';
import { foreignKeyWithin } from './table-view.ts';

/** Checkpoints and the like belong to no scope, though a column of theirs may be named like one of its own. */
const OWN_TABLE = /^rowpipe_/;

/**
 * A session that describes every table as its view within the scope, and works on those views. It shares the
 * connection and transaction of the session that it wraps.
 */
function confine(session: Session, scope: Scope): Session {
  const views = new WeakMap<Table, Promise<Table>>();
  const within = async (table: Table): Promise<Table> => {
    if (table.scope) return table;
    if (OWN_TABLE.test(table.name))
      return { ...table, scope: { values: {}, missing: Object.keys(scope), uniqueKeys: [] } };
    if (!views.has(table)) views.set(table, session.view(table, { owner: 'scoped', scope }));
    return views.get(table) as Promise<Table>;
  };
  const describe = async (name: string): Promise<Table | undefined> => {
    const table = await session.describe(name);
    return table && within(table);
  };
  const viewOf = async (table: string | Table): Promise<Table> =>
    within(typeof table === 'string' ? await session.table(table) : table);
  return withMembers(session, {
    scope,
    describe,
    table: viewOf,
    referencesTo: async (name) =>
      (await session.referencesTo(name)).flatMap(({ from, key: whole }) => {
        const key = foreignKeyWithin(whole, scope);
        return key ? { from, key } : [];
      }),
    find: async (name, ...rest) => session.find(await viewOf(name), ...rest),
    insert: async (name, ...rest) => session.insert(await viewOf(name), ...rest),
    update: async (name, ...rest) => session.update(await viewOf(name), ...rest),
    remove: async (name, ...rest) => session.remove(await viewOf(name), ...rest),
  });
}

/** `Database.scoped`, for every engine. `whole` has no scope. */
export function scopedDatabase(whole: Database, given: Scope): Database {
  const scope = narrowScope('scoped', undefined, given);
  const store = storeOf(whole, 'scoped');
  // The steps of a run share what they keep for a session, so each of them must get the same one.
  const sessions = new WeakMap<Session, Session>();
  const within = (session: Session): Session => {
    if (!sessions.has(session)) sessions.set(session, confine(session, scope));
    return sessions.get(session) as Session;
  };
  const database: Database = {
    engine: whole.engine,
    query: () => Promise.reject(cannotConfine('query', 'raw SQL', 'Use the database without a scope.')),
    transaction: (work) => whole.transaction((transaction) => work(scopedDatabase(transaction, scope))),
    scoped: (more) => scopedDatabase(whole, narrowScope('scoped', scope, more)),
    close: async () => {},
  };
  const scopedStore = withMembers(store, {
    scope,
    unscoped: whole,
    session: async (context) => within(await store.session(context)),
    withSession: (work) => store.withSession((session) => work(within(session))),
  });
  return Object.defineProperty(database, STORE, { value: scopedStore });
}

/** The scope of a database, if it has one. */
export const scopeOf = (database: Database): Scope | undefined => storeOf(database, 'scoped').scope;

/** The database without its scope, for rowpipe's own tables and for closing it. */
export const unscoped = (database: Database): Database => storeOf(database, 'scoped').unscoped ?? database;
