import { resolve } from 'node:path';
import { InvalidArgumentError } from 'commander';
import type { Flag } from './flag-group.ts';
import { parse } from './flag-values.ts';

export const TOKEN_VARIABLE = 'ROWPIPE_SYNC_TOKEN';

export const TOKEN_FLAG: Flag = {
  flag: '--token <token>',
  help: `the bearer token; ${TOKEN_VARIABLE} keeps it out of the process list`,
};

export const tokenOfEnvironment = (): string | undefined => process.env[TOKEN_VARIABLE] || undefined;

/** `name=path`, gathered in an object. */
export function parseFolder(text: string, previous: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [[name, path]] = Object.entries(parse.pair(text));
  if (path === '') throw new InvalidArgumentError('Its path is empty.');
  if (Object.hasOwn(previous, name)) throw new InvalidArgumentError('That name is taken.');
  return { ...previous, [name]: String(path) };
}

/** The SQLite file that a database argument names, with or without `sqlite:`. */
export function sqliteFileOf(database: string): string | undefined {
  const path =
    /^sqlite3?:(?:\/\/)?(.+)$/is.exec(database)?.[1] ?? /^(?![\w+]{2,}:).+\.(?:db3?|sqlite3?)$/is.exec(database)?.[0];
  return path === undefined || path === ':memory:' ? undefined : resolve(path);
}
