import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { RowpipeError } from '@rowpipe/core';
import { withoutParameters } from '@rowpipe/databases/connect';
import { fileNameOf, SQLITE_FILE } from '../formats/index.ts';

export interface DatabaseAddress {
  readonly url: string;
  /** For a database that is a local file: its path as given. */
  readonly file?: string;
}

const SERVER_URL = /^(postgres(ql)?|mysql|mariadb|mongodb(\+srv)?):\/\//i;
const FILE_URL = /^sqlite3?:(?:\/\/)?(.*)$/is;
const FILE_EXTENSION = /\.(db3?|sqlite3?)$/i;

/** The file that a path or `file:` URL names on this machine. */
export function localPathOf(location: unknown): string | undefined {
  if (location === '-' || !(typeof location === 'string' || location instanceof URL)) return undefined;
  const text = String(location);
  if (/^file:\/\//i.test(text)) return fileURLToPath(text);
  return /^[a-z][\w+.-]+:\/\//i.test(text) ? undefined : text;
}

/** The database that a location stands for, if any. `format` is the format that was named or found for it. */
export function databaseAddressOf(location: unknown, format: string | undefined): DatabaseAddress | undefined {
  const text = typeof location === 'string' || location instanceof URL ? String(location) : '';
  const namesFile = format?.toLowerCase() === SQLITE_FILE;
  const inUrl = FILE_URL.exec(text)?.[1];
  if (inUrl !== undefined || SERVER_URL.test(text)) {
    if (format && !text.toLowerCase().startsWith(format.toLowerCase())) {
      throw new RowpipeError('INVALID_OPTION', `a database cannot have the format ${format}`, { source: text });
    }
    if (inUrl === undefined) return { url: text };
    const file = withoutParameters(inUrl);
    return file === ':memory:' ? { url: text } : fileAddress(file, inUrl.slice(file.length));
  }
  if (!namesFile && (format !== undefined || !FILE_EXTENSION.test(fileNameOf(location) ?? ''))) return undefined;
  const file = localPathOf(location);
  if (file !== undefined && !/\.gz(ip)?$/i.test(file)) return fileAddress(file);
  throw new RowpipeError('INVALID_OPTION', 'an SQLite database must be a plain local file', {
    source: text === '-' ? undefined : text,
  });
}

function fileAddress(file: string, parameters = ''): DatabaseAddress {
  return { url: `sqlite:${resolve(file)}${parameters}`, file };
}
