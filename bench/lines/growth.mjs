import { postgres } from '../databases.mjs';
import { orders, variant } from '../inputs.mjs';
import { exporting, load, relational, upsert } from './databases.mjs';

/** Holds a job against itself at a tenth of the rows. */
const growth =
  (job, { share = 1, once = true } = {}) =>
  async ({ rows, folder }) => {
    const db = await postgres();
    const at = (count) => async () => {
      const { rowpipe, before, check } = await job(db, count, folder);
      return { ...rowpipe, before, check, once };
    };
    return {
      most: 11,
      mostMemory: 1.25,
      rowpipe: at(rows * share * 10),
      peers: { 'a tenth of the rows': at(rows * share) },
    };
  };

const distinct = (rows) =>
  variant('distinct', rows, (row, id) => ({ ...row, category: `Category number ${id}`, tags: 'tag1' }));

export const GROWTH = {
  'Ten times the rows: CSV to PostgreSQL': growth(async (db, rows) => load(db, await orders(rows)), { once: false }),
  'Ten times the rows: upsert': growth(upsert),
  'Ten times the rows: PostgreSQL to CSV': growth(
    async (db, rows, folder) => exporting(db, 'postgres', await orders(rows), folder),
    { once: false },
  ),
  'Ten times the rows: relations, up to a million distinct keys': growth(
    async (db, rows) => relational(db, await distinct(rows)),
    { share: 0.1 },
  ),
};
