import { holds, pythonPeer, sling } from './contenders.mjs';
import { need } from './databases.mjs';

// Other tools that load a CSV file into PostgreSQL. They are slow, so each runs once.

/** Sling's nearest equal to the importer: declared types and one transform. Its rules need a paid licence. */
export function slingImporter(db, csv, folder) {
  const options = {
    '--src-stream': `file://${csv}`,
    '--tgt-conn': `${db.url}?sslmode=disable`,
    '--tgt-object': 'public.orders',
    '--mode': 'truncate',
    '--columns': JSON.stringify({ id: 'integer', price: 'decimal' }),
    '--transforms': JSON.stringify({ email: ['lower'] }),
  };
  return {
    command: [sling(), 'run', ...Object.entries(options).flat()],
    env: { SLING_DISABLE_TELEMETRY: 'true', SLING_HOME_DIR: folder },
    once: true,
  };
}

export const dltImporter = (db, csv) => ({
  command: pythonPeer('dlt', csv, db.url),
  env: { RUNTIME__DLTHUB_TELEMETRY: 'false' },
  check: holds(csv, () => db.digest('dlt.orders')),
  once: true,
});

export function pgloader(db, csv, folder) {
  const { hostname, port, username, pathname } = new URL(db.url);
  const target = `postgresql://${username}@${hostname}:${port || 5432}${pathname}?sslmode=disable&tablename=orders`;
  const dialect = ['skip header = 1', "fields terminated by ','", 'fields escaped by double-quote'];
  const options = ['--root-dir', folder, '--type', 'csv', ...dialect.flatMap((one) => ['--with', one])];
  return { command: [need('pgloader'), ...options, csv, target], once: true };
}
