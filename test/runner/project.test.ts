import { compileImport, importerDefinitionOf } from '@rowpipe/jobs/importer';
import { openProject } from '@rowpipe/runner/config';
import { runImport } from '@rowpipe/runner/run';
import { importer, loadProject } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { databaseWith, failureOf, folderWith, LIBRARY, valuesOf } from '../jobs/support.ts';
import { ENGINES, SQL_ENGINES } from '../support/databases.ts';

const authors = importer('authors')
  .fromSource([
    { id: 1, name: 'Ann' },
    { id: 2, name: 'Bo' },
  ])
  .identifiedBy('id');
const books = importer('books')
  .fromSource([{ title: 'One', author: 2 }])
  .keyedBy('title')
  .relate('author', { table: 'authors', match: 'csv_id', as: 'author_id' });
const LOST = [
  { title: 'One', author: 1 },
  { title: 'Two', author: 9 },
];

async function library(engine = 'sqlite', importers = { books, authors }, tables = LIBRARY) {
  const database = await databaseWith(engine, tables);
  return { database, project: await loadProject({ database, importers }) };
}

/** Listeners that note every event. */
function diary() {
  const told = [];
  const events = ['starting', 'preparing', 'batch', 'reject', 'error', 'stopped', 'completed'];
  return { told, on: Object.fromEntries(events.map((event) => [event, ({ name }) => told.push(`${name} ${event}`)])) };
}

test.each(ENGINES)('an importer runs after those whose tables it relates to, on %s', async (engine) => {
  const { project } = await library(engine);
  expect(await project.import('books')).toMatchObject({
    status: 'completed',
    inserted: 3,
    runs: [
      { name: 'authors', inserted: 2 },
      { name: 'books', inserted: 1 },
    ],
  });
});

describe.each(SQL_ENGINES)('on %s', (engine) => {
  test('a failure undoes the dependencies too, and the report and the events say so', async () => {
    const { project, database } = await library(engine);
    const { told, on } = diary();
    const { report } = await failureOf(project.import('books', { source: LOST, on }));
    expect(await valuesOf(database, 'authors')).toEqual([]);
    expect(report).toMatchObject({
      status: 'failed',
      inserted: 0,
      runs: [{ status: 'failed', read: 2, inserted: 0 }, { rejected: 1 }],
    });
    expect(told.filter((text) => /error|completed/.test(text))).toEqual(['authors error', 'books error']);
  });

  test('a dry run relates to the rows that its dependencies would add, and keeps none', async () => {
    let hooked = 0;
    const { project, database } = await library(engine, { books, authors: authors.afterRow(() => hooked++) });
    const { runs } = await project.import('books', { dryRun: true });
    expect(runs).toMatchObject([{ inserted: 2 }, { inserted: 1, changes: [{ action: 'insert' }] }]);
    expect([await valuesOf(database, 'authors'), hooked]).toEqual([[], 0]);
  });

  test('missing tables are created in the shared transaction, and not by a dry run', async () => {
    const byName = importer('books')
      .fromSource([{ title: 'One', by: 2 }])
      .relate('by', { table: 'authors', match: 'csv_id', id: 'name', as: 'author' });
    const { project, database } = await library(engine, { authors, books: byName }, []);
    expect(await project.import('books', { dryRun: true })).toMatchObject({ inserted: 3 });
    await expect(valuesOf(database, 'authors')).rejects.toThrow(/no table/);
    await project.import('books');
    expect(await valuesOf(database, 'books', 'author')).toEqual(['Bo']);
  });
});

test('where one importer commits as it goes, each has a transaction of its own', async () => {
  const { project, database } = await library('sqlite', { authors, books: books.transactionMode('row') });
  const { report } = await failureOf(project.import('books', { source: LOST }));
  expect(report.runs).toMatchObject([
    { status: 'completed', inserted: 2 },
    { status: 'failed', inserted: 1 },
  ]);
  expect(await valuesOf(database, 'authors')).toEqual(['Ann', 'Bo']);
});

test('overwrite does not spread to dependencies', async () => {
  const { project, database } = await library();
  await database.query("insert into authors (name) values ('Added')");
  await database.query("insert into books (title) values ('Old')");
  await project.import('books', { mode: 'overwrite' });
  expect(await valuesOf(database, 'authors')).toEqual(['Added', 'Ann', 'Bo']);
  expect(await valuesOf(database, 'books', 'title')).toEqual(['One']);
});

test('each importer has a rejects file of its own, and the one that was asked for has the path as given', async () => {
  const { project } = await library('sqlite', { books, authors: authors.validate({ name: 'min:3' }) });
  const { path, read } = folderWith();
  const { runs } = await project.import('books', { source: LOST, rejects: path('bad.csv') });
  expect(runs.map(({ rejectsFile }) => rejectsFile)).toEqual([path('bad.authors.csv'), path('bad.csv')]);
  expect(read('bad.authors.csv')).toMatch(/^id,name,_line,_error\n2,Bo,2,/);
  expect(read('bad.csv')).toMatch(/\nTwo,9,2,"?author: /);
});

test('a cycle is an error that names it, and declared dependencies break it', async () => {
  const fond = authors.relate('favourite', { table: 'books', match: 'title' });
  const { project } = await library('sqlite', { books, authors: fond });
  await expect(project.import('books')).rejects.toThrow('books → authors → books');
  const broken = await loadProject({
    importers: { books, authors: fond.dependsOnlyOn(), last: authors.dependsOn('books').fromSource('a.csv') },
  });
  expect(() => broken.list()).toThrow('books → last → books');
  const sound = await loadProject({ importers: { books, authors: fond.dependsOnlyOn() } });
  expect(sound.list().importers).toEqual([
    { name: 'authors', table: 'authors', dependsOn: [] },
    { name: 'books', table: 'books', dependsOn: ['authors'] },
  ]);
});

test('dependencies can be left out, and an unknown name gets a suggestion', async () => {
  const { project } = await library();
  expect((await project.import('books', { dependencies: false, maxErrors: 1 })).runs).toMatchObject([
    { name: 'books', rejected: 1 },
  ]);
  await expect(project.import('boks')).rejects.toThrow(/no importer "boks".*"books"/);
  await expect(project.import([], { source: LOST })).rejects.toThrow(/for one importer/);
});

test('events come in order, and completed only after the shared commit', async () => {
  const { project } = await library();
  const { told, on } = diary();
  await project.import('books', { source: LOST, maxErrors: 1, on });
  expect(told).toEqual([
    ...['authors starting', 'authors preparing', 'authors batch'],
    ...['books starting', 'books preparing', 'books reject', 'books batch'],
    ...['authors completed', 'books completed'],
  ]);
});

test.each(['starting', 'preparing', 'batch'])('a listener can stop the run at %s, and nothing stays', async (event) => {
  const { project, database } = await library('sqlite', { authors, books: books.on(event, ({ stop }) => stop()) });
  const { told, on } = diary();
  expect(await failureOf(project.import('books', { on }))).toMatchObject({
    code: 'CANCELLED',
    report: { status: 'cancelled', inserted: 0 },
  });
  expect(told.slice(-2)).toEqual(['authors stopped', 'books stopped']);
  expect(await valuesOf(database, 'authors')).toEqual([]);
});

test('a listener that throws fails the run, but cannot undo one that is committed', async () => {
  const { project } = await library();
  const fail = () => Promise.reject(new Error('no mail server'));
  expect(await failureOf(project.import('authors', { on: { batch: fail } }))).toMatchObject({ code: 'STEP_FAILED' });
  const report = await project.import('authors', { on: { completed: fail } });
  expect(report).toMatchObject({ inserted: 2, notices: [{ message: 'a listener failed: no mail server' }] });
});

test('exports tell their events too, and two cannot write one file', async () => {
  const { path } = folderWith();
  const { project } = await library('sqlite', {
    authors: authors.fromSource(path('a.csv')),
    books: books.fromSource(path('a.csv')),
  });
  const { told, on } = diary();
  await project.export('books', { on });
  expect(told).toEqual(['books starting', 'books preparing', 'books completed']);
  await expect(project.export()).rejects.toThrow(/authors and books would both write/);
});

test("an extension can replace a run's reader, and hears how all ended", async () => {
  const database = await databaseWith('sqlite', LIBRARY);
  const project = await openProject({ database, importers: { authors } });
  const reader = {
    async *read() {
      yield { rows: [{ id: 5, name: 'Eve' }] };
    },
  };
  const heard = [];
  const extension = {
    around: ({ plan }, proceed) => proceed({ ...plan, reader }),
    ended: ({ runs }) => void heard.push(...runs),
  };
  await runImport(project, [], {}, [extension]);
  expect(heard).toMatchObject([{ name: 'authors', inserted: 1 }]);
  expect(await valuesOf(database, 'authors')).toEqual(['Eve']);
});

test("a compiled importer has its key as the table's columns", async () => {
  const database = await databaseWith('sqlite', LIBRARY);
  const definition = importerDefinitionOf(books.keyedBy('author', 'title'));
  const { saverOptions } = await compileImport(definition, database, await openProject({}));
  expect(saverOptions.key).toEqual(['author_id', 'title']);
});
