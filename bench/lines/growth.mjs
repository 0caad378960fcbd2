import { postgres } from '../databases.mjs';
import { orders, variant } from '../inputs.mjs';
import { exporting, load, relational, upsert } from '../jobs.mjs';

/** Holds a job against itself at a tenth of the rows. */
const growth =
  (job, { share = 1, pairs = 1 } = {}) =>
  async ({ rows, folder }) => {
    const db = await postgres();
    const at = (count) => async () => {
      const { rowpipe, before, check } = await job(db, count, folder);
      return { ...rowpipe, before, check };
    };
    return {
      pairs,
      most: 11,
      mostMemory: 1.25,
      rowpipe: at(rows * share * 10),
      peers: { 'a tenth of the rows': at(rows * share) },
    };
  };

const distinct = (rows) =>
  variant('distinct', rows, (row, id) => ({ ...row, category: `Category number ${id}`, tags: 'tag1' }));

export const GROWTH = {
  'Ten times the rows: CSV to PostgreSQL': growth(async (db, rows) => load(db, await orders(rows)), { pairs: 3 }),
  'Ten times the rows: upsert': growth(upsert),
  'Ten times the rows: PostgreSQL to CSV': growth((_db, rows, folder) => exporting(postgres, rows, folder), {
    pairs: 3,
  }),
  'Ten times the rows: relations, up to a million distinct keys': growth(
    async (db, rows) => relational(db, await distinct(rows)),
    { share: 0.1 },
  ),
};
