import type Sqlite from 'better-sqlite3';
import type { Kysely } from 'kysely';
import type { ClientSession, Db, MongoClient } from 'mongodb';
import type * as mysql from 'mysql2';
import type * as promised from 'mysql2/promise';
import type pg from 'pg';
import { test } from 'vitest';
import type { Database } from '../contracts/index.ts';
import { connect } from './connect.ts';

test("connect takes the drivers' objects, and values of which the compiler knows less", () => {
  type Handle =
    | (Sqlite.Database | pg.Pool | pg.PoolClient | pg.Client | MongoClient | Db | ClientSession)
    | (mysql.Pool | mysql.PoolConnection | mysql.Connection | promised.Pool | promised.PoolConnection);
  void ((handle: Handle | Database | URL) => connect(handle));
  void ((vague: string | object) => connect(vague));
  void (<T extends object>(generic: T) => connect(generic));
  void ((urls: string[]) => urls.map(connect));
  connect satisfies (target: string | object) => Promise<Database>;
});

test('connect refuses what cannot work', () => {
  // @ts-expect-error Kysely keeps its connections private.
  void ((kysely: Kysely<object>) => connect(kysely));
  // @ts-expect-error The promise was not awaited.
  void ((pool: pg.Pool) => connect(pool.connect()));
  // @ts-expect-error These are settings.
  void connect({ connectionString: 'postgres://localhost/shop' });
});
