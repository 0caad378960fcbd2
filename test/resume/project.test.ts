import { writeFileSync } from 'node:fs';
import { children, dedupe, from, importer, loadProject, relate, type Transformer, validate } from 'rowpipe';
import { expect, it } from 'vitest';
import { workspace } from '../cli/workspace.ts';
import { cutOff, target } from './support.ts';

const SCHEMA = [
  'create table authors (id integer primary key, name text)',
  'create table books (title text, author_id int references authors (id))',
];
const AUTHOR = { table: 'authors', match: 'name', as: 'author_id' };
const RESUME = { resume: true, chunkSize: 2, maxErrors: 5 };
const books = ['A', 'B', 'C', 'A'].map((title) => ({ title, author: 'Li' }));

it('resumes each importer in turn, and refuses a change to one that the unfinished command has done', async () => {
  const { db, column } = await target('sqlite', ...SCHEMA);
  const { path } = workspace({ 'authors.csv': 'name\nLi\n' });
  const project = await loadProject({
    database: db,
    importers: {
      authors: importer('authors').fromSource(path('authors.csv')),
      books: importer('books').fromSource(books).map('title', 'title').relate('author', AUTHOR),
    },
  });
  await cutOff(2, (more) => project.import('books', { ...RESUME, ...more }));
  writeFileSync(path('authors.csv'), 'name\nLi\nBo\n');
  await expect(project.import('books', RESUME)).rejects.toThrow('source has changed');
  writeFileSync(path('authors.csv'), 'name\nLi\n');
  expect(await project.import('books', RESUME)).toMatchObject({ read: 5, inserted: 5 });
  expect(await column('select name from authors')).toEqual(['Li']);
  expect(await column('select title from books')).toEqual(['A', 'B', 'C', 'A']);
});

it('lets distinct beside exists know the rows that are committed', async () => {
  const { db, column } = await target('sqlite', ...SCHEMA, "insert into authors values (1, 'Li')");
  const definition = importer('books')
    .fromSource(books)
    .validate({ title: 'distinct', author: 'exists:authors,name' })
    .map('title', 'title');
  const project = await loadProject({ database: db, importers: { books: definition } });
  await cutOff(2, (more) => project.import('books', { ...RESUME, ...more }));
  expect(await project.import('books', RESUME)).toMatchObject({ inserted: 3, rejected: 1 });
  expect(await column('select title from books')).toEqual(['A', 'B', 'C']);
  await expect(project.import('books', { ...RESUME, restart: true, transaction: 'chunk' })).rejects.toThrow(
    'remembers earlier rows',
  );
});

it('refuses a step with state after one that uses the database, and takes one without', async () => {
  const { db } = await target('sqlite', ...SCHEMA, "insert into authors values (1, 'Li')");
  const related = from(books).through(relate(db, { from: 'author', ...AUTHOR }));
  const run = (source: typeof related) => importer('books').fromSource(source).run(db, RESUME);
  await expect(run(related.through(dedupe()))).rejects.toThrow('would not see the rows that are committed');
  await expect(run(related.slice(1))).rejects.toThrow('may have state');
  expect(await run(related.through(validate({ title: 'required' })))).toMatchObject({ inserted: 4 });
});

it('lets a step in children know the rows that are committed, unless another there has work to undo', async () => {
  const reviews = 'create table reviews (title text, author_id int references authors (id))';
  const { db, column } = await target('sqlite', ...SCHEMA, reviews);
  const authors = books.map(({ title }, at) => ({ id: at + 1, reviews: [{ title, author: 'Li' }] }));
  const run = (through: Transformer[], more = {}) =>
    importer('authors')
      .fromSource(
        from(authors).through(children(db, { from: 'reviews', table: 'reviews', through, unknownColumns: 'ignore' })),
      )
      .run(db, { ...RESUME, ...more });
  const distinct = validate({ title: 'distinct' });
  await cutOff(2, (more) => run([distinct], more));
  expect(await run([distinct])).toMatchObject({ inserted: 3, rejected: 1 });
  expect(await column('select title from reviews')).toEqual(['A', 'B', 'C']);
  await expect(run([relate(db, { from: 'author', ...AUTHOR }), distinct], { restart: true })).rejects.toThrow(
    'remembers earlier rows',
  );
});
