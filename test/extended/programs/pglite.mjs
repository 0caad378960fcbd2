import { PGlite } from '@electric-sql/pglite';
import { connect } from 'rowpipe';
import { checkDatabase } from './check-database.mjs';

const pglite = new PGlite();
await checkDatabase(await connect(pglite), (sql) => pglite.exec(sql), 'bytea');
await pglite.close();
console.log('passed');
