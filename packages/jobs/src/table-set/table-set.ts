import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { RowpipeError } from '@rowpipe/core';
import type { LeftOut } from '@rowpipe/databases/catalog';
import { catalogOf } from '@rowpipe/databases/connect';
import type { Database } from '@rowpipe/databases/contracts';
import type { SourceLocation } from '@rowpipe/files/disks';
import { sheetNames } from '@rowpipe/readers/xlsx';
import {
  type DatabaseEnd,
  type FileSource,
  isDatabaseEnd,
  localPathOf,
  openSource,
  type SourceChoice,
} from '../copy/index.ts';
import type { FormatOptions } from '../formats/index.ts';
import { isOwnTable } from './select-tables.ts';

/** A source with several tables: a database, a folder of files or a workbook. */
export interface TableSet {
  readonly label: string;
  readonly names: readonly string[];
  /** What it holds beside its tables. */
  readonly others: readonly LeftOut[];
  /** For a database: it, as of one moment where its engine can give that. */
  readonly end?: DatabaseEnd;
  /** That database outside its snapshot, for reading its schema. */
  readonly database?: Database;
  /** Whether a write to the source can show in one table and not in another. */
  readonly lacksSnapshot?: boolean;
  /** Where a table is, for a single copy. */
  place(name: string): { readonly location: SourceLocation; readonly options?: FormatOptions };
}

export const isWorkbook = ({ readerOptions }: FileSource): boolean => readerOptions.includes('sheet');

export function isFolder(location: unknown): boolean {
  const path = localPathOf(location);
  try {
    return path !== undefined && statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** A file's name holds a table's name, with the signs that a path or a glob would misread written as `%2F`. */
export const fileNameFor = (table: string): string =>
  table.replace(
    /^\.|[%/\\:*?"<>|[\]{}#]|[^ -\uffff]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );

const tableNameIn = (file: string): string =>
  file
    .replace(/(\.[^.]*)?(\.gz(ip)?)?$/i, '')
    .replace(/%([0-7][\dA-F])/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));

function folderSet(path: string, { formats, format }: SourceChoice): TableSet {
  const files = new Map<string, string>();
  const others: LeftOut[] = [];
  for (const file of readdirSync(path).sort()) {
    if (file.startsWith('.')) continue;
    const found = formats.nameFor(file) ?? format;
    const readable = formats.namesWith('reader').includes(found ?? '') && !isFolder(join(path, file));
    const wanted = format === undefined || found === (formats.nameFor(`table.${format}`) ?? format);
    const name = tableNameIn(file);
    if (!readable || !wanted) others.push({ kind: 'file', name: file, reason: 'it is not in a format that is read' });
    else if (!files.has(name)) files.set(name, file);
    else {
      const message = `${files.get(name)} and ${file} would both be table "${name}"`;
      throw new RowpipeError('AMBIGUOUS_INPUT', message, { source: path, hint: 'Set options.from, or rename one.' });
    }
  }
  const place: TableSet['place'] = (name) => ({ location: join(path, files.get(name) as string) });
  return { label: path, names: [...files.keys()], others, place };
}

/** Opens a source of several tables for `work`. Any other source is refused. */
export async function withTableSet<T>(
  location: SourceLocation,
  choice: SourceChoice,
  work: (set: TableSet) => Promise<T>,
): Promise<T> {
  if (isFolder(location)) return work(folderSet(localPathOf(location) as string, choice));
  const source = await openSource(location, choice);
  try {
    if (isDatabaseEnd(source)) {
      const { database, label } = source;
      const catalog = await catalogOf(database);
      return await catalog.withSnapshot(database, async (snapshot) => {
        const { tables, others } = await catalog.list(database);
        const names = tables.filter((name) => !isOwnTable(name));
        const [end, lacksSnapshot] = [source.through(snapshot), snapshot === database];
        return work({ label, names, others, end, database, lacksSnapshot, place: () => ({ location }) });
      });
    }
    if (!isWorkbook(source) || !canReadTwice(location)) {
      const message = 'several tables can be read only from a database, a local folder or a workbook file';
      throw new RowpipeError('INVALID_OPTION', message, {
        source: canReadTwice(location) ? String(location) : undefined,
      });
    }
    const { tables, hidden } = await sheetNames(location, choice.options, choice.signal);
    const others = hidden.map((name) => ({ kind: 'sheet', name, reason: 'it is hidden' }));
    return await work({
      label: String(location),
      names: tables,
      others,
      place: (sheet) => ({ location, options: { sheet } }),
    });
  } finally {
    await source.close();
  }
}

/** False for a stream, standard input or output, and a device. */
export const canReadTwice = (location: unknown): boolean =>
  (typeof location === 'string' || location instanceof URL) && !/^-$|^\/(dev|proc)\/(?!shm\/)/.test(String(location));
