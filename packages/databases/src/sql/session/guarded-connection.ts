import { RowpipeError } from '@rowpipe/core';
import type { Connection, Loader } from '../connection.ts';

/** A session's hold on a connection: knows whether it is busy, and lets no late call through once it ends. */
export interface GuardedConnection extends Connection {
  /** How many calls there have been. */
  readonly calls: number;
  /** Refuses further work. Gives whether some is still under way, which only discarding would stop. */
  seal(): Promise<boolean>;
}

export function guard(connection: Connection): GuardedConnection {
  let sealed = false;
  let busy = 0;
  let calls = 0;
  let loading: Loader | undefined;
  const run = async <T>(work: () => Promise<T>): Promise<T> => {
    if (sealed) throw new RowpipeError('CANCELLED', 'the run has ended');
    busy++;
    calls++;
    try {
      return await work();
    } finally {
      busy--;
    }
  };
  const watched = (loader: Loader): Loader => {
    let ending: Promise<number> | undefined;
    loading = {
      write: (rows) => run(() => loader.write(rows)),
      end: () => {
        ending ??= loader.end();
        return ending;
      },
    };
    const { write, end } = loading;
    return { write, end: () => run(end) };
  };
  const insertEach = connection.insertEach?.bind(connection);
  return {
    maxBytes: connection.maxBytes,
    returningRows: connection.returningRows,
    get calls() {
      return calls;
    },
    get canLoad() {
      return connection.canLoad;
    },
    query: (sql, parameters) => run(() => connection.query(sql, parameters)),
    cursor: (sql, parameters, pageRows) => connection.cursor(sql, parameters, pageRows),
    load: (table, columns) => run(async () => watched(await connection.load(table, columns))),
    insertEach: insertEach && ((table, columns, rows) => run(() => insertEach(table, columns, rows))),
    stage: (columns, rows, keys) => run(() => connection.stage(columns, rows, keys)),
    inTransaction: () => run(() => connection.inTransaction()),
    begin: (signal) => run(() => connection.begin(signal)),
    commit: () => run(() => connection.commit()),
    rollback: () => connection.rollback(),
    lock: (name) => run(() => connection.lock(name)),
    describe: (name) => run(() => connection.describe(name)),
    tableNames: () => run(() => connection.tableNames()),
    referencesTo: (table) => run(() => connection.referencesTo(table)),
    catchUpIds: (table) => run(async () => connection.catchUpIds?.(table)),
    laggingIds: (table) => run(async () => connection.laggingIds?.(table) ?? []),
    release: (discard) => connection.release(discard),
    async seal() {
      sealed = true;
      const ended = loading?.end().then(
        () => false,
        () => false,
      );
      if (busy > 0) return true;
      let timer: NodeJS.Timeout | undefined;
      const stuck = new Promise<boolean>((resolve) => {
        timer = setTimeout(resolve, 1000, true);
      });
      return Promise.race([ended ?? false, stuck]).finally(() => clearTimeout(timer));
    },
  };
}
