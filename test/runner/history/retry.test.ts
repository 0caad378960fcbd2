import { importer, retry } from 'rowpipe';
import { describe, expect, it } from 'vitest';
import { SQL_ENGINES } from '../../support/databases.ts';
import { library, rewrite } from './support.ts';

const ALL = { maxErrors: '100%' } as const;
const ADD_BO = "insert into authors values (2, 'Bo')";

describe.each(SQL_ENGINES)('%s', (engine) => {
  it('runs only the rejects, with their lines, and saves none twice when it is repeated', async () => {
    const { project, db, titles } = await library({ engine, history: 'same' });
    await project.import('books', ALL);
    await db.query(ADD_BO);
    const lines: unknown[] = [];
    const report = await retry(project, 1, { onReject: ({ origin }) => lines.push(origin.line) });
    expect(report).toMatchObject({ runId: 2, read: 3, inserted: 1, rejected: 2 });
    expect(lines).toEqual([4, 5]);
    await db.query("insert into authors values (3, 'Al')");
    expect(await retry(project, 1)).toMatchObject({ read: 2, inserted: 1 });
    expect(await retry(project, 2)).toMatchObject({ read: 1, inserted: 0 });
    expect(await titles()).toEqual(['A', 'B', 'D']);
  });
});

it.each(['sync', 'overwrite'] as const)('deletes nothing after %s', async (mode) => {
  const { project, db, titles } = await library({
    importers: (books) => ({ books: books.keyedBy('Title').mode(mode) }),
  });
  await project.import('books', ALL);
  await db.query(ADD_BO);
  expect(await retry(project, 1)).toMatchObject({ inserted: 1, deleted: 0 });
  expect(await titles()).toEqual(['A', 'B']);
});

it('runs the rejects of several importers in their order, and then has nothing left', async () => {
  let allowed = false;
  const authors = importer('authors')
    .fromSource([{ id: 2, name: 'Bo' }])
    .validate(() => allowed);
  const content = 'Title,Price,Author\nB,2,Bo\n';
  const { project, titles, history, path } = await library({ content, importers: (books) => ({ books, authors }) });
  await project.import('books', ALL);
  await expect(history.writeRejects(1, path('out.csv'))).rejects.toThrow('authors and books each have rejects');
  allowed = true;
  expect(await retry(project, 1, { dryRun: true })).toMatchObject({ inserted: 2 });
  expect(await titles()).toEqual([]);
  expect(await retry(project, 1)).toMatchObject({ inserted: 2, rejected: 0 });
  expect(await retry(project, 1)).toMatchObject({ read: 0, notices: [{ message: 'run 1 has no rejects left' }] });
  expect(await titles()).toEqual(['B']);
});

it('leaves rejected a malformed row, and one that repeats an earlier one', async () => {
  const content = 'Title,Price,Author\nA,1,Li\nB,2,Li,more\nA,3,Li\n';
  const { project, titles } = await library({
    content,
    importers: (books) => ({ books: books.validate({ Title: 'distinct' }) }),
  });
  await project.import('books', ALL);
  for (const id of [1, 2]) expect(await retry(project, id)).toMatchObject({ read: 2, rejected: 2 });
  expect(await titles()).toEqual(['A']);
});

it('knows a repeated row by its reason code, and by its text if it was stored without one', async () => {
  const { project, db, titles } = await library({
    history: 'same',
    content: 'Title,Price,Author\nA,1,Li\nA,3,Li\n',
    importers: (books) => ({ books: books.validate({ Title: 'distinct' }) }),
  });
  const stored = [
    { field: 'Title', reason: 'is already in line 2' },
    { field: 'Title', reason: 'steht schon in Zeile 2', reasonCode: 'DUPLICATE_IN_SOURCE', facts: { line: 2 } },
  ];
  for (const problem of stored) {
    const { runId } = await project.import('books', ALL);
    const id = `${runId}:0:0`;
    const [{ content }] = await db.query('select content from rowpipe_run_rejects where _id = ?', [id]);
    const changed = `${JSON.stringify({ ...JSON.parse(content), problems: [problem] })}\n`;
    await db.query('update rowpipe_run_rejects set content = ? where _id = ?', [changed, id]);
    const problems = [];
    await retry(project, runId, { onReject: ({ problems: found }) => problems.push(...found) });
    expect(problems).toMatchObject([{ reasonCode: 'DUPLICATE_IN_SOURCE', facts: { line: 2 } }]);
  }
  expect(await titles()).toEqual(['A', 'A']);
});

it('reads a number as the rest of its file showed', async () => {
  const { project, db, column } = await library({ content: 'Title;Price;Author\nA;12,50;Li\nB;1.234;Bo\n' });
  await project.import('books', ALL);
  await retry(project, 1);
  await db.query(ADD_BO);
  await retry(project, 1);
  expect((await column('select price from books order by title')).map(Number)).toEqual([12.5, 1234]);
});

it('keeps to the decimal point that the rest of its file showed', async () => {
  const content = 'Title;Price;Author\nA;12.50;Li\nB;1,5;Li\nC;1.234;Bo\nD;1,234;Bo\n';
  const { project, db, column } = await library({ content });
  await project.import('books', ALL);
  await db.query(ADD_BO);
  expect(await retry(project, 1)).toMatchObject({ inserted: 2, rejected: 1 });
  expect((await column('select price from books order by title')).map(Number)).toEqual([12.5, 1.234, 1234]);
});

it('keeps the decimal comma of an importer that had finished before its import was resumed', async () => {
  const { project, db, column } = await library({
    content: 'Title;Price;Author\nA;12,50;Li\nB;1.234;Bo\n',
    importers: (books) => ({
      books,
      later: importer('notes')
        .fromSource([{ n: 1 }])
        .dependsOn('books'),
    }),
  });
  const starting = ({ name, stop }) => name === 'later' && stop();
  await expect(project.import('later', { ...ALL, resume: true, on: { starting } })).rejects.toThrow();
  await project.import('later', { ...ALL, resume: true });
  await db.query(ADD_BO);
  await retry(project, 2);
  expect((await column('select price from books order by title')).map(Number)).toEqual([12.5, 1234]);
});

it('lets only one of two retries that start together save', async () => {
  const { project, db, titles } = await library();
  await project.import('books', ALL);
  await db.query(ADD_BO);
  await Promise.allSettled([retry(project, 1), retry(project, 1)]);
  expect(await titles()).toEqual(['A', 'B']);
});

it('refuses a failed run, a dry run, and a run without a key whose retry was killed', async () => {
  const { project, historyUrl } = await library();
  await expect(project.import('books')).rejects.toThrow();
  await expect(retry(project, 1)).rejects.toThrow('did not complete');
  await project.import('books', { ...ALL, dryRun: true });
  await expect(retry(project, 2)).rejects.toThrow('dry run');
  await project.import('books', ALL);
  await retry(project, 3);
  await rewrite(historyUrl, 4, () => ({ status: 'running', process: { machine: 'elsewhere', pid: 1 }, seenAt: 0 }));
  await expect(retry(project, 3)).rejects.toThrow('run 4, may have saved rows');
});

it('keeps an import for as long as one of its retries is kept', async () => {
  const { project, history } = await library();
  await project.import('books', ALL);
  await project.import('books', ALL);
  await retry(project, 1);
  expect(await history.prune({ olderThan: 1 })).toBe(0);
  expect(await history.prune({ keep: 1 })).toBe(1);
  expect((await history.runs()).map(({ id }) => id)).toEqual([3, 1]);
});
