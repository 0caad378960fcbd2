import { RowpipeError } from '@rowpipe/core';
import type { RowError } from '../../contracts/index.ts';
import type { Connection } from '../connection.ts';
import { discreetError } from '../view/discreet-error.ts';

/** A session's hold on a connection: knows whether it is busy, and lets no late call through once it ends. */
export interface GuardedConnection extends Connection {
  /** How many calls there have been. */
  readonly calls: number;
  /** The least time that a query has taken, which is close to that of a round trip. */
  readonly delayMs: number | undefined;
  /** Keeps the values of stored rows out of its errors from now on. */
  beDiscreet(): void;
  /** An error as it may be shown. */
  shown<T>(error: T): T | RowError;
  /** Refuses further work. Gives whether some is still under way, which only discarding would stop. */
  seal(): boolean;
}

export function guard(connection: Connection): GuardedConnection {
  let sealed = false;
  let discreet = false;
  const shown: GuardedConnection['shown'] = (error) => (discreet ? discreetError(error) : error);
  let busy = 0;
  let calls = 0;
  let delayMs: number | undefined;
  const guarded =
    <A extends unknown[], R>(method: (...parameters: A) => Promise<R>) =>
    async (...parameters: A): Promise<R> => {
      if (sealed) throw new RowpipeError('CANCELLED', 'the run has ended');
      busy++;
      calls++;
      try {
        return await method.apply(connection, parameters);
      } catch (error) {
        throw shown(error);
      } finally {
        busy--;
      }
    };
  return {
    maxBytes: connection.maxBytes,
    returningRows: connection.returningRows,
    pipelines: connection.pipelines,
    get calls() {
      return calls;
    },
    get delayMs() {
      return delayMs;
    },
    get canLoad() {
      return connection.canLoad;
    },
    query: guarded(async (sql, parameters) => {
      const started = performance.now();
      const result = await connection.query(sql, parameters);
      delayMs = Math.min(delayMs ?? Number.POSITIVE_INFINITY, performance.now() - started);
      return result;
    }),
    defer: connection.defer && guarded(connection.defer),
    cursor: (sql, parameters, pageRows) => connection.cursor(sql, parameters, pageRows),
    load: guarded(connection.load),
    merge: connection.merge && guarded(connection.merge),
    insertEach: connection.insertEach && guarded(connection.insertEach),
    stage: guarded(connection.stage),
    inTransaction: guarded(connection.inTransaction),
    begin: guarded(connection.begin),
    commit: guarded(connection.commit),
    rollback: () => connection.rollback(),
    lock: guarded(connection.lock),
    describe: guarded(connection.describe),
    tableNames: guarded(connection.tableNames),
    referencesTo: guarded(connection.referencesTo),
    grantsToSeeReferences: connection.grantsToSeeReferences && guarded(connection.grantsToSeeReferences),
    missingGrants: connection.missingGrants && guarded(connection.missingGrants),
    grantsToCreate: connection.grantsToCreate && guarded(connection.grantsToCreate),
    knownTypes: connection.knownTypes && guarded(connection.knownTypes),
    routedRows: connection.routedRows && guarded(connection.routedRows),
    catchUpIds: connection.catchUpIds && guarded(connection.catchUpIds),
    laggingIds: connection.laggingIds && guarded(connection.laggingIds),
    release: (discard) => connection.release(discard),
    shown,
    beDiscreet() {
      discreet = true;
    },
    seal() {
      sealed = true;
      return busy > 0;
    },
  };
}
