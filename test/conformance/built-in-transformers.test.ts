import * as everything from 'rowpipe';
import { transformerChecks } from 'rowpipe/testing';
import { describe, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { createTables, SHOP } from '../relations/shop.ts';
import { scratch } from '../support/files.ts';
import { LOOPBACK, webServer } from '../support/loopback.ts';
import { openFiles } from './probes.ts';

const rowpipe = { ...everything };
const conforms = (title, checks) => describe(title, () => test.each(checks)('$name', ({ run }) => run()));

const books = ['a', 'a', 'b', 'c', 'c', 'c', 'd', 'e', 'e'].map((book, index) => ({
  book,
  genre: `genre ${index % 4}`,
  pages: index % 4 === 3 ? 'many' : String(index),
  tags: ['new', 'old'].slice(index % 3),
  'shelf.row': index,
  press: { city: 'Oslo' },
}));
class Book {}
const PLAIN_STEPS = {
  mapFields: () => rowpipe.mapFields({ title: 'book', pages: { from: 'pages', convert: rowpipe.convert.integer() } }),
  validate: () => rowpipe.validate({ pages: 'required|integer', genre: 'distinct' }),
  'validate with a schema': () => rowpipe.validate(z.object({ pages: z.string().regex(/\d/) })),
  dedupe: () => rowpipe.dedupe({ key: 'book' }),
  expand: () => rowpipe.expand('tags', { as: 'tag' }),
  flatten: () => rowpipe.flatten(),
  nest: () => rowpipe.nest(),
  pivot: () => rowpipe.pivot({ from: 'genre', key: 'book' }),
  unpivot: () => rowpipe.unpivot({ columns: ['genre', 'pages'], as: 'value' }),
  toInstances: () => rowpipe.toInstances(Book),
  lookup: () => rowpipe.lookup([{ code: 'a', title: 'A' }], { from: 'book', match: 'code', take: { title: 'title' } }),
};
for (const [name, create] of Object.entries(PLAIN_STEPS)) {
  const holdsRows = name === 'pivot';
  conforms(name, transformerChecks({ rows: books, create, holdsRows, held: () => openFiles().length }));
}

async function downloading(answer) {
  const { origin } = await webServer((_request, response, url) => answer(response, url));
  return rowpipe.download({ from: 'book', to: scratch(), baseUrl: origin, allowPrivateHosts: [LOOPBACK] });
}
conforms(
  'download',
  transformerChecks({
    rows: books,
    // A stored name holds a digest of the address, and so of the port, which differs from server to server.
    async create() {
      const files = await downloading((response, url) =>
        response.writeHead(url.pathname === '/b' ? 404 : 200).end('x'),
      );
      const plain = (output) => ({
        ...output,
        rows: output.rows.map((row) => ({ ...row, book: row.book[0] })),
        rejects: output.rejects?.map((reject) => ({ ...reject, problems: [{ reason: 'is missing' }] })),
      });
      return {
        async open(context) {
          const step = await files.open(context);
          return { ...step, transform: async (batch) => plain(await step.transform(batch)) };
        },
      };
    },
    stalled: () => downloading(() => {}),
    held: () => openFiles().length,
  }),
);

const products = [1, 2, 1, 9, 2].map((id, index) => ({
  id,
  ean: String(index),
  category: `category ${id}`,
  category_id: id,
  tags: `tag ${id}`,
  lines: [{ sku: 'a' }],
}));
const category = { from: 'category', table: 'categories', match: 'name', as: 'category_id' };
const tags = { from: 'tags', separator: '|', table: 'tags', match: 'name', pivot: 'product_tags' };
const lines = { from: 'lines', table: 'lines' };
const RELATIONS = {
  relate: [category],
  'relate that creates': [{ ...category, createIfMissing: true }],
  unrelate: [category],
  'lookup in a table': [{ from: 'category', table: 'categories', match: 'name', take: { note: 'note' } }],
  relateMany: [tags],
  unrelateMany: [{ ...tags, owner: 'products' }],
  children: [lines],
  embedChildren: [{ ...lines, owner: 'products' }],
};
for (const [name, [options]] of Object.entries(RELATIONS)) {
  const create = async () => {
    const db = await rowpipe.connect('sqlite::memory:');
    onTestFinished(() => db.close());
    await createTables(db, [...SHOP, 'lines (ID, product_id integer references products (id), sku text)']);
    for (const id of [1, 2]) {
      await db.query(`insert into categories (name) values ('category ${id}')`);
      await db.query(`insert into tags (name) values ('tag ${id}')`);
      await db.query(`insert into products (ean) values ('${id}')`);
      await db.query(`insert into product_tags values (${id}, ${id})`);
      await db.query(`insert into lines (product_id, sku) values (${id}, 'a')`);
    }
    return rowpipe[name.split(' ')[0]](db, options);
  };
  conforms(name, transformerChecks({ rows: products, create }));
}
