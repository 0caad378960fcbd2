import { tableSaver } from '@rowpipe/savers/database';
import { from } from 'rowpipe';
import { expect, test } from 'vitest';
import { ENGINES, freshDatabase } from '../support/databases.ts';

const rows = (start: number, count: number, name: string) =>
  Array.from({ length: count }, (_, at) => ({ code: start + at, name }));

test.each(ENGINES)('onChange gets every change of a dry run, and the report keeps a sample (%s)', async (engine) => {
  const db = await freshDatabase(engine);
  await from(rows(1, 40, 'old')).to(tableSaver(db, 'items', { key: 'code' }));
  const changes = [];
  const source = [...rows(1, 5, 'old'), ...rows(6, 15, 'new'), ...rows(100, 12, 'new')];
  const report = await from(source).to(tableSaver(db, 'items', { key: 'code', mode: 'sync' }), {
    dryRun: true,
    onChange: (change) => changes.push(change),
  });
  const those = (action: string) => changes.filter((change) => change.action === action);

  expect(those('update').map(({ record }) => record)).toEqual(rows(6, 15, '').map(({ code }) => code));
  expect(those('update')[14]).toMatchObject({ before: { name: 'old' }, after: { name: 'new' } });
  expect(those('insert').map(({ record }) => record)).toEqual(rows(21, 12, '').map(({ code }) => code));
  expect(those('delete')).toHaveLength(20);
  expect(report.changes).toHaveLength(30);
});
