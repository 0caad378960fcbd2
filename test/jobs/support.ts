import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratch } from '../support/files.ts';

export { databaseWith, SHOP, tableOf, valuesOf } from '../relations/shop.ts';

/** A temporary folder with these files, which may be in folders of their own. */
export function folderWith(files = {}) {
  const root = scratch();
  const path = (name) => join(root, name);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    root,
    path,
    write,
    read: (name) => readFileSync(path(name), 'utf8'),
    list: (folder = '.') => readdirSync(path(folder)).sort(),
  };
}

/** Gives the error with which a promise fails. */
export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('it did not fail')),
    (error) => error,
  );

export const LIBRARY = [
  'authors (ID, csv_id integer unique, name varchar(20) not null)',
  'books (ID, title varchar(20) not null unique, author_id integer, foreign key (author_id) references authors (id))',
];
