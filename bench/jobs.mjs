import assert from 'node:assert/strict';
import { join } from 'node:path';
import { holds, program, rowpipe } from './contenders.mjs';
import { filled, postgres } from './databases.mjs';
import { csvRows, digest, orders } from './inputs.mjs';
import { storedBeforeUpsert } from './variants.mjs';

// Each job gives the set-up and the check, which are the same for every contender, and rowpipe's command.

export const copyInto = (db, source, ...flags) => rowpipe('copy', source, db.url, '--table', 'orders', ...flags);

export const load = (db, csv, command = copyInto(db, csv)) => ({
  before: () => db.reset(),
  check: holds(csv, () => db.digest()),
  rowpipe: { command },
});

/** Brings a table of outdated orders up to date, through `mapFields`. */
export async function upsert(db, rows, { stored = storedBeforeUpsert, options = { onDuplicate: 'update' } } = {}) {
  const [csv, template] = [await orders(rows), await filled(postgres, await stored(rows))];
  return {
    ...load(db, csv, program('mapped', csv, db.url, JSON.stringify({ key: 'id', ...options }))),
    before: () => db.resetTo(template),
  };
}

export function relational(db, csv) {
  const check = async () => {
    const expected = { sales: 0, links: 0, letters: 0 };
    for await (const { tags, category } of csvRows(csv)) {
      expected.sales++;
      expected.links += tags.split('|').length;
      expected.letters += tags.replaceAll('|', '').length + category.length;
    }
    const [sales, links, letters] = db
      .ask(
        `select s.n, l.n, s.letters + l.letters
         from (select count(*) n, sum(length(name)) letters from sales join categories c on c.id = category_id) s,
              (select count(*) n, sum(length(name)) letters from sale_tags join tags t on t.id = tag_id) l`,
      )
      .split('|')
      .map(Number);
    assert.deepEqual({ sales, links, letters }, expected);
  };
  return {
    before: () => db.reset('relational-schema.sql'),
    check,
    rowpipe: { command: program('relational', csv, db.url) },
  };
}

export async function exporting(open, rows, folder) {
  const [csv, output] = [await orders(rows), join(folder, 'export.csv')];
  const db = await filled(open, csv);
  return {
    db,
    output,
    check: holds(csv, () => digest(csvRows(output))),
    rowpipe: { command: rowpipe('copy', db.url, output, '--table', 'orders') },
  };
}
