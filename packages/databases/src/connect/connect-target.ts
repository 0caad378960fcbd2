type WhatConnectTakes =
  'connect takes a URL; a pool, client or handle of pg, mysql2, better-sqlite3, node:sqlite, PGlite or mongodb; a Knex transaction; a TypeORM QueryRunner or the EntityManager of a transaction; or a Drizzle database';

/**
 * The members by which the compiler knows a value that cannot work. The type says what is refused, not what is
 * taken, since a driver's own types need not be installed and a program may hold its pool as a plain `object`.
 */
interface Unconnectable {
  /** A promise that was not awaited. */
  readonly then?: WhatConnectTakes;
  /** A driver's settings, in place of its pool. */
  readonly connectionString?: WhatConnectTakes;
  /** postgres.js. */
  readonly unsafe?: WhatConnectTakes;
  /** Prisma's client or transaction. */
  readonly $executeRaw?: WhatConnectTakes;
  /** Kysely, or its transaction. */
  readonly selectFrom?: WhatConnectTakes;
  /** A Drizzle transaction. */
  readonly $with?: WhatConnectTakes;
  /** Knex outside a transaction. */
  readonly withUserParams?: WhatConnectTakes;
  /** A TypeORM `DataSource`. */
  readonly createQueryRunner?: WhatConnectTakes;
}

/** What `connect` takes: a URL, a driver's pool or connection, or an ORM's object that gives its connection. */
export type ConnectTarget =
  | string
  | (object & Unconnectable)
  | { readonly $client: object }
  | { readonly executionPromise: Promise<unknown>; isCompleted(): boolean };
