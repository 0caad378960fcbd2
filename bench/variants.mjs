import { variant } from './inputs.mjs';

const everyHundredth = (name, spoil) => (rows) => variant(name, rows, (row, id) => (id % 100 === 0 ? spoil(row) : row));

export const withBadValues = everyHundredth('bad-values', (row) => ({ ...row, price: `${row.price}x` }));
export const withRepeatedKeys = everyHundredth('bad-keys', (row) => ({ ...row, id: 1 }));
export const withNegatives = everyHundredth('negative', (row) => ({ ...row, quantity: -1 }));
export const withoutBadRows = everyHundredth('good', () => undefined);

/** A third of the orders are missing, a third differ, and a third are the same. */
const outdated = (row, id) => id % 3 > 0 && { ...row, quantity: id % 3 === 1 ? 0 : row.quantity };

export const storedBeforeUpsert = (rows) => variant('stored', rows, outdated);

/** As for the upsert, with one row more for every thirty orders, which the sync must delete. */
export const storedBeforeSync = (rows) =>
  variant('stored-with-surplus', rows, (row, id) => (id % 30 === 0 ? { ...row, id: rows + id } : outdated(row, id)));

/** Latin-1 and Windows 1252 have the same bytes for every letter in the orders. */
export const german = (rows) =>
  variant(
    'german',
    rows,
    (row) => ({
      ...row,
      price: row.price.replace('.', ','),
      ordered_on: row.ordered_on.split('-').reverse().join('.'),
    }),
    { delimiter: ';', encoding: 'latin1' },
  );
