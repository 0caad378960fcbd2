import { randomBytes } from 'node:crypto';
import { connect } from 'rowpipe';
import { onTestFinished } from 'vitest';
import { adminUrl, freshUrl, openDatabase } from '../../support/databases.ts';

export const IS_MARIADB = process.env.ROWPIPE_TEST_HOSTED === 'mariadb';

export async function connected(target, options = {}) {
  const db = await connect(target, options);
  onTestFinished(() => db.close());
  return db;
}

/** A database after these statements: as `freshDatabase` gives it, and its restricted account's URL. */
export async function setUp(...statements: string[]) {
  const url = await freshUrl('mysql');
  const db = await openDatabase(url);
  for (const statement of statements) await db.query(statement);
  return { db, url };
}

/** A new account with only these privileges, such as `select on t`. */
export async function accountWith({ db, url }, ...privileges: string[]) {
  const address = new URL(adminUrl(url));
  address.username = `u${randomBytes(6).toString('hex')}`;
  await db.query(`create user ${address.username}`);
  for (const privilege of privileges) await db.query(`grant ${privilege} to ${address.username}`);
  return address.href;
}

/** Runs the statements that an error's hint names. */
export async function follow(db, { hint }) {
  for (const [grant] of hint.matchAll(/GRANT [^;]+/g)) await db.query(grant);
}
