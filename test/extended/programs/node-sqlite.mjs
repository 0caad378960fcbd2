import { deepEqual, rejects } from 'node:assert/strict';
import { DatabaseSync } from 'node:sqlite';
import { connect } from 'rowpipe';
import { checkDatabase } from './check-database.mjs';

const handle = new DatabaseSync(':memory:');
await checkDatabase(await connect(handle), (sql) => handle.exec(sql), 'blob');

const db = await connect('sqlite:own.db');
deepEqual(await db.query("select ? as text, '?' as mark", ['a\0b']), [{ text: 'a\0b', mark: '?' }]);
await rejects(db.query('select ?, ?', [1]), /2 parameters/);
await rejects(connect('sqlite:missing.db?mode=rw'), { code: 'CONNECTION_FAILED' });
await db.close();
console.log('passed');
