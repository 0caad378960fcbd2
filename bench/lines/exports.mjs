import assert from 'node:assert/strict';
import { mariadb, postgres, sqlite } from '../databases.mjs';
import { exporting } from '../jobs.mjs';
import { run } from '../measure.mjs';

export const EXPORTS = {
  'PostgreSQL to CSV': async ({ rows, folder }) => {
    const { db, output, ...job } = await exporting(postgres, rows, folder);
    const command = [...db.client, '-c', `\\copy orders to '${output}' csv header`];
    return { most: 1.6, ...job, peers: { 'psql \\copy': { command } } };
  },
  'MariaDB to CSV': async ({ rows, folder }) => {
    const { db, output, ...job } = await exporting(mariadb, rows, folder);
    const command = [...db.client, '--quick', '--batch', '-e', 'select * from orders'];
    // The client writes only its own tab-separated text, a row a line.
    const check = () => assert.equal(Number.parseInt(run(['wc', '-l', output]), 10), rows + 1);
    return { most: 2.5, ...job, peers: { 'mariadb --batch': { command, output, check } } };
  },
};

export const MORE_EXPORTS = {
  'SQLite to CSV': async ({ rows, folder }) => {
    const { db, output, ...job } = await exporting((label) => sqlite(folder, label), rows, folder);
    const command = [...db.client, '-csv', '-header', 'select * from orders'];
    return { most: 2, ...job, peers: { 'sqlite3 -csv': { command, output } } };
  },
};
