import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { rowpipe } from '../support/cli.ts';
import { scratch } from '../support/files.ts';

export const PEOPLE = 'id,name\n1,Zoë\n2,Li\n';

/** A temporary folder with some files, in which the command runs. */
export function workspace(files: Record<string, string | Uint8Array> = {}) {
  const cwd = scratch();
  const path = (name: string) => join(cwd, name);
  for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content);
  return {
    cwd,
    path,
    list: () => readdirSync(cwd).sort(),
    bytes: (name: string) => readFileSync(path(name)),
    read: (name: string) => readFileSync(path(name), 'utf8'),
    /** Arguments are parted by spaces, except those in the list. */
    run: (line: string, more: string[] = [], input?: string | Uint8Array) =>
      rowpipe([...line.split(' ').filter(Boolean), ...more], { cwd, input }),
    /** Runs statements on an SQLite file, and gives the rows of the last. */
    sql(file: string, ...statements: string[]) {
      const db = new Sqlite(path(file));
      try {
        return statements.map((text) => db.prepare(text)[/^select/i.test(text) ? 'all' : 'run']()).at(-1);
      } finally {
        db.close();
      }
    },
  };
}
