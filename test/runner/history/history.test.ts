import { readFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { storeOf } from '@rowpipe/databases/contracts';
import { Decimal, importer, openHistory, type Row } from 'rowpipe';
import { describe, expect, it, onTestFinished } from 'vitest';
import { MIGRATIONS, migrate } from '../../../packages/runner/src/history/history-schema.ts';
import { HistoryStore } from '../../../packages/runner/src/history/history-store.ts';
import { cutOff, target } from '../../resume/support.ts';
import { ENGINES, SQL_ENGINES } from '../../support/databases.ts';
import { booksFrom, library, rewrite } from './support.ts';

const VERSION_1 = readFileSync(new URL('fixtures/version-1.sql', import.meta.url), 'utf8');
const TYPED = {
  Title: 'Zoë\0',
  Price: new Decimal('1.50'),
  Author: 'Bo',
  big: 2n ** 63n,
  at: new Date(5),
  bytes: Buffer.from([0, 255]),
};

async function rejectsOf(history: ReturnType<typeof openHistory>, id: number) {
  const rows: Row[] = [];
  await history.writeRejects(
    id,
    new Writable({ objectMode: true, write: (row, _, done) => done(void rows.push(row)) }),
  );
  return rows;
}

/** A source that gives a row now and then, until its run stops. */
const endless = {
  async *read({ signal }: { signal: AbortSignal }) {
    for (;;) yield await sleep(10, { rows: [{ Title: 'A', Price: 'free', Author: 'Li' }] }, { signal });
  },
};

describe.each(ENGINES)('a history on %s', (engine) => {
  it('keeps counts, and rejects with their types, until they are pruned', async () => {
    const { project, history } = await library({ history: engine, importers: () => ({ books: booksFrom([TYPED]) }) });
    expect(await history.runs()).toEqual([]);
    expect(await project.import('books', { maxErrors: 1 })).toMatchObject({ runId: 1 });
    expect(await history.runs()).toMatchObject([
      { id: 1, kind: 'import', name: 'books', status: 'completed', rejected: 1 },
    ]);
    expect(await rejectsOf(history, 1)).toEqual([{ ...TYPED, _line: 1, _error: expect.stringContaining('"Bo"') }]);
    expect(await history.prune({ keep: 0 })).toBe(1);
    await expect(history.run(1)).rejects.toMatchObject({ code: 'NOT_FOUND' });
    expect(await project.import('books', { maxErrors: 1 })).toMatchObject({ runId: 2 });
  });

  it('gives runs that start together an id each', async () => {
    const { project, history } = await library({ history: engine });
    await Promise.all([1, 2, 3].map(() => project.import('books', { maxErrors: 3 })));
    expect(await history.runs()).toMatchObject([3, 2, 1].map((id) => ({ id, rejected: 3 })));
  });

  it('cancels a live run, and does not prune it', async () => {
    const { project, history } = await library({ history: engine, importers: () => ({ books: booksFrom(endless) }) });
    const running = project.import('books', { maxErrors: '100%' }).catch((error) => error);
    await expect.poll(() => history.runs(), { timeout: 30_000 }).toMatchObject([{ status: 'running' }]);
    expect(await history.prune({ keep: 0 })).toBe(0);
    expect(await history.cancel(1)).toMatchObject({ status: 'cancelled' });
    expect(await running).toMatchObject({ code: 'CANCELLED', report: { runId: 1 } });
  });
});

describe.each(SQL_ENGINES)('a history in the %s database that is imported into', (engine) => {
  it('records a failure that undoes all importers', async () => {
    const authors = importer('authors').fromSource([{ id: 2, name: 'Bo' }]);
    const { project, history, column } = await library({
      engine,
      history: 'same',
      importers: (books) => ({ authors, books }),
    });
    await expect(project.import('books')).rejects.toMatchObject({ line: 4 });
    expect(await column('select name from authors')).toEqual(['Li']);
    expect(await history.run(1)).toMatchObject({
      status: 'failed',
      error: { code: 'INVALID_VALUE', message: expect.stringContaining('line 4') },
      parts: [
        { name: 'authors', read: 1, inserted: 0 },
        { name: 'books', inserted: 0, rejected: 1 },
      ],
    });
    expect(await rejectsOf(history, 1)).toMatchObject([{ Title: 'C', _line: 4 }]);
  });
});

it('keeps the rejects that came while the run held the one SQLite connection', async () => {
  const { project, history } = await library({ history: 'same' });
  const onProgress = ({ read }: { read: number }) => read === 2 && sleep(2200);
  await project.import('books', { maxErrors: 3, batchSize: 1, onProgress });
  expect((await rejectsOf(history, 1)).map(({ _line }) => _line)).toEqual([3, 4, 5]);
});

it('groups errors by cause, not by value', async () => {
  const { project, history } = await library();
  await project.import('books', { maxErrors: 3 });
  expect(await history.causes(1)).toMatchObject([
    { field: 'Author', code: 'UNRESOLVED_RELATION', count: 2, examples: [{ line: 3, value: '"Bo"' }, { line: 5 }] },
    { field: 'Price', count: 1 },
  ]);
});

it('has all the rejects of a resumed import in its last run', async () => {
  const { project, history } = await library();
  const options = { resume: true, chunkSize: 2, maxErrors: 3 };
  await cutOff(2, (more) => project.import('books', { ...options, ...more }));
  await project.import('books', options);
  expect((await rejectsOf(history, 2)).map(({ _line }) => _line)).toEqual([3, 4, 5]);
});

it('escapes the data in its report', async () => {
  const content = '<b>,Title,Price,Author\n1,"</td><script>alert(1)</script>",<img src=x>,Li\n';
  const { project, history, path, read } = await library({ content });
  await project.import('books', { maxErrors: 1 });
  await history.writeReport(1, path('report.html'));
  expect(read('report.html')).toContain('&lt;/td&gt;&lt;script&gt;alert(1)');
  expect(read('report.html')).not.toMatch(/<(script|img|b)\b/);
});

it('stores no password', async () => {
  const failing = (books: ReturnType<typeof booksFrom>) => ({
    books: books.beforeRow(() => Promise.reject(new Error('cannot reach ftp://me:hunter2@example.com/a'))),
  });
  const { project, historyUrl } = await library({ importers: failing });
  await expect(project.import('books')).rejects.toThrow('cannot reach');
  const bytes = readFileSync(historyUrl.slice('sqlite:'.length), 'latin1');
  expect(bytes).toContain('me:***@example.com');
  expect(bytes).not.toContain('hunter2');
});

it('gives back the codes and facts of notices and problems', async () => {
  const tooCheap = () => ({ field: 'Price', reason: 'is too low', reasonCode: 'TOO_SMALL', facts: { min: 5 } });
  const { project, history } = await library({
    content: 'Title;Price;Author\nA;1;Li\n',
    importers: (books) => ({ books: books.validate(tooCheap) }),
  });
  await project.import('books', { maxErrors: 1 });
  const [{ notices }] = (await history.run(1)).parts;
  expect(notices).toMatchObject([{ code: 'DIALECT_DETECTED', facts: { delimiter: ';' } }]);
  expect(await history.causes(1)).toMatchObject([{ reasonCode: 'TOO_SMALL', facts: { min: 5 } }]);
});

it('takes a run on another machine for live only while it is heard of', async () => {
  const { project, history, historyUrl } = await library();
  await project.import('books', { maxErrors: 3 });
  await rewrite(historyUrl, 1, () => ({
    status: 'running',
    process: { machine: 'elsewhere', pid: 1 },
    seenAt: Date.now(),
  }));
  expect(await history.run(1)).toMatchObject({ status: 'running' });
  await rewrite(historyUrl, 1, () => ({ seenAt: Date.now() - 120_000 }));
  expect(await history.run(1)).toMatchObject({ status: 'interrupted' });
});

describe('stored versions', () => {
  async function sample() {
    const { url, db } = await target('sqlite', VERSION_1);
    const history = openHistory(url);
    onTestFinished(() => history.close());
    return { db, history };
  }

  it('opens version 1 whole', async () => {
    const { history } = await sample();
    expect(await history.runs()).toMatchObject([
      { id: 3, status: 'failed', error: { code: 'UNRESOLVED_RELATION' } },
      { id: 2, kind: 'retry', retryOf: 1, rejected: 1 },
      { id: 1, status: 'completed', parts: [{ name: 'books', read: 2, inserted: 1, rejected: 1 }] },
    ]);
    expect(await rejectsOf(history, 1)).toMatchObject([{ ...TYPED, _line: 2 }]);
    expect(await history.causes(2)).toMatchObject([{ field: 'Author', count: 1 }]);
    expect(await history.prune({ olderThan: 0, keep: 2 })).toBe(0);
  });

  it.each([1, 2])('opens version %i with the formats of its source', async (version) => {
    const { db } = await target(
      'sqlite',
      readFileSync(new URL(`fixtures/version-${version}.sql`, import.meta.url), 'utf8'),
    );
    const store = new HistoryStore(db);
    onTestFinished(() => store.close());
    expect((await store.run(1)).parts[0].fieldFormats).toEqual({ price: { format: ',' } });
  });

  it('runs each later migration once, and is then refused by this release', async () => {
    const { db, history } = await sample();
    const ran: number[] = [];
    const later = [...MIGRATIONS, async () => void ran.push(1), async () => void ran.push(2)];
    for (const create of [false, true]) await migrate(storeOf(db, 'test'), create, later);
    expect(ran).toEqual([1, 2]);
    await expect(history.runs()).rejects.toThrow(`format version ${later.length}, and this release`);
  });
});
