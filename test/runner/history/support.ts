import { importer, loadProject, openHistory, type ProjectConfig } from 'rowpipe';
import { onTestFinished } from 'vitest';
import { workspace } from '../../cli/workspace.ts';
import { target } from '../../resume/support.ts';
import { freshUrl } from '../../support/databases.ts';

export const SCHEMA = [
  'create table authors (id int primary key, name varchar(20))',
  'create table books (title varchar(50), price decimal(10,3), author_id int)',
  "insert into authors values (1, 'Li')",
];
export const BOOKS = 'Title,Price,Author\nA,1,Li\nB,2,Bo\nC,free,Li\nD,4,Al\n';

export const booksFrom = (source: Parameters<ReturnType<typeof importer>['fromSource']>[0]) =>
  importer('books')
    .fromSource(source)
    .map('Title', 'title')
    .map('Price', 'price')
    .relate('Author', { table: 'authors', match: 'name', as: 'author_id' });

interface Setting {
  readonly engine?: string;
  /** An engine, or `same` for the project's own database. */
  readonly history?: string;
  readonly content?: string;
  readonly importers?: (books: ReturnType<typeof booksFrom>) => ProjectConfig['importers'];
}

export async function library({ engine = 'sqlite', history = 'sqlite', content = BOOKS, importers }: Setting = {}) {
  const files = workspace({ 'books.csv': content });
  const end = await target(engine, ...SCHEMA);
  const historyUrl = history === 'same' ? end.url : await freshUrl(history);
  const books = booksFrom(files.path('books.csv'));
  const project = await loadProject({
    database: end.url,
    history: historyUrl,
    importers: importers?.(books) ?? { books },
  });
  const opened = openHistory(project);
  onTestFinished(() => opened.close().then(() => project.close()));
  const titles = () => end.column('select title from books order by title');
  return { ...files, ...end, project, history: opened, historyUrl, titles };
}

/** Changes the stored form of a run. */
export async function rewrite(url: string, id: number, change: (run: Record<string, unknown>) => object) {
  const db = await (await import('@rowpipe/databases/connect')).connect(url);
  const [{ state }] = await db.query('select state from rowpipe_runs where _id = ?', [String(id)]);
  const run = JSON.parse(state as string);
  await db.query('update rowpipe_runs set state = ? where _id = ?', [
    JSON.stringify({ ...run, ...change(run) }),
    String(id),
  ]);
  await db.close();
}
