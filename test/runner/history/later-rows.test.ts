import { convert, importer, retry } from 'rowpipe';
import { expect, it } from 'vitest';
import { booksFrom, library } from './support.ts';

it.each([1, 1000])(
  'a retry does not put a rejected row over a later one that was saved, in batches of %i',
  async (batchSize) => {
    const content = 'Title,Price,Author\nA,1,Li\nA,2,Bo\nB,3,Bo\nB,4,Li\nC,5,Bo\nC,free,Li\n';
    const importers = (books) => ({ books: books.keyedBy('Title').mode('update') });
    const { project, db, column } = await library({ content, importers });
    await project.import('books', { maxErrors: 100, batchSize });
    await db.query("insert into authors values (2, 'Bo')");
    const report = await retry(project, 1);
    expect(report).toMatchObject({ updated: 1, inserted: 1, skipped: 1, rejected: 1 });
    expect(report.notices).toContainEqual(expect.objectContaining({ code: 'LATER_ROW_SAVED', lines: [4] }));
    expect((await column('select price from books order by title')).map(Number)).toEqual([2, 4, 5]);
  },
);

it.each([
  ['a function', (books) => books.set('title', ({ Title }) => Title.toUpperCase())],
  ['a converter', (books) => books.mapAndTransform('Title', 'title', convert.slug())],
  ['a hook', (books) => books.beforeRow((row) => ({ ...row, Title: row.Title.toUpperCase() })).map('Title', 'title')],
])('a retry knows that a later row has the same key where %s makes the key', async (_, withTitle) => {
  const source = Buffer.from('Title,Price,Author\nb,3,Bo\nB,4,Li\nc,5,Bo\n');
  const books = withTitle(importer('books').fromSource(source))
    .map('Price', 'price')
    .relate('Author', { table: 'authors', match: 'name', as: 'author_id' });
  const { project, db, column } = await library({
    importers: () => ({ books: books.keyedBy('title').mode('update') }),
  });
  await project.import('books', { maxErrors: 100 });
  await db.query("insert into authors values (2, 'Bo')");
  expect(await retry(project, 1)).toMatchObject({ inserted: 1, updated: 0, skipped: 1 });
  expect((await column('select price from books order by title')).map(Number)).toEqual([4, 5]);
});

it("the history writes a run's rejects for the options that they were read with", async () => {
  const source = Buffer.from('Title;Price;Author\n"#B";2;Bo\n');
  const importers = () => ({
    books: booksFrom(source).fromSource(source, { format: 'csv', comment: '#', delimiter: ';' }),
  });
  const { project, db, history, path, titles } = await library({ importers });
  await project.import('books', { maxErrors: 1 });
  await history.writeRejects(1, path('rejects.csv'));
  await db.query("insert into authors values (2, 'Bo')");
  await project.import('books', { source: path('rejects.csv') });
  expect(await titles()).toEqual(['#B']);
});
