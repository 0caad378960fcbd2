// rowpipe beside Drizzle, on the application's own connection.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import Sqlite from 'better-sqlite3';
import { isNotNull, sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/better-sqlite3';
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';
import { connect, csvReader, from, functionSaver, sqlReader, sqlSaver } from 'rowpipe';

const users = sqliteTable('users', {
  id: integer().primaryKey(),
  email: text().notNull().unique(),
  invitation: text().$defaultFn(randomUUID),
});
const audit = sqliteTable('audit', { note: text() });

const handle = new Sqlite(':memory:');
handle.exec('create table users (id integer primary key, email text not null unique, invitation text)');
handle.exec('create table audit (note text)');
const orm = drizzle(handle);
const db = await connect(handle);
const file = (...emails) => csvReader(Buffer.from(['email', ...emails].join('\n')));

// 1. Joining the ORM's transaction: a run on the same connection loads in bulk, and leaves the commit to its caller.
// Drizzle's `transaction` cannot await on better-sqlite3, so the statements are written out. On PostgreSQL or MySQL,
// take one connection from the pool, give it to both `drizzle` and `connect`, and run inside `orm.transaction`.
async function importUsers(reader, { seats }) {
  orm.run(sql`begin`);
  try {
    const { inserted } = await from(reader).to(sqlSaver(db, 'users', { key: 'email' }));
    await orm.insert(audit).values({ note: `${inserted} users imported` });
    if ((await orm.$count(users)) > seats) throw new Error('There are too few seats');
    orm.run(sql`commit`);
  } catch (error) {
    orm.run(sql`rollback`);
    throw error;
  }
}

await importUsers(file('ada@example.com', 'bob@example.com'), { seats: 2 });
await assert.rejects(importUsers(file('cy@example.com'), { seats: 2 }), /too few seats/);
assert.equal(await orm.$count(users), 2);
assert.deepEqual(await orm.select().from(audit), [{ note: '2 users imported' }]);

// 2. Saving through the ORM: a statement for each row, so slower, but the model's own defaults apply.
const throughOrm = functionSaver((row) => orm.insert(users).values(row), {
  rejectIf: (error) => error.code === 'SQLITE_CONSTRAINT_UNIQUE',
});
const { inserted, rejected } = await from(file('ada@example.com', 'di@example.com')).to(throughOrm, { maxErrors: 1 });
assert.deepEqual({ inserted, rejected }, { inserted: 1, rejected: 1 });

// 3. Streaming a query that the ORM has built.
const query = orm.select({ email: users.email }).from(users).where(isNotNull(users.invitation)).toSQL();
const invited = await from(sqlReader(db, { sql: query.sql, parameters: query.params })).toArray();
console.log(invited);
assert.deepEqual(invited, [{ email: 'di@example.com' }]);

await db.close();
handle.close();
