import { type Reader, RowpipeError } from '@rowpipe/core';
import { type SourceLocation, sourceFileOptions } from '@rowpipe/files/disks';
import { chooseFormat, type FormatOptions, Formats, type FormatWith, type Peeked, peek } from '../formats/index.ts';
import { databaseAddressOf } from './database-address.ts';
import { DatabaseEnd } from './database-end.ts';
import { notApplicable } from './route-options.ts';

/** A file, or several, as a source. */
export interface FileSource {
  readonly kind: string;
  readonly readerOptions: readonly string[];
  /** Where its first bytes were looked at. */
  readonly peeked: Peeked | undefined;
  reader(options: FormatOptions): Promise<Reader>;
  close(): Promise<void>;
}

export interface SourceChoice {
  readonly formats: Formats;
  readonly format: string | undefined;
  readonly options: FormatOptions;
  readonly signal: AbortSignal | undefined;
  /** Looks at the first bytes of a built-in format even where `format` names it. */
  readonly alwaysPeek?: boolean;
  /** `format` was meant for another file, so it counts no more than an extension would. */
  readonly borrowed?: boolean;
}

const BUILT_IN = new Formats();

/** Finds what a source is: from its URL, the format that was named, its first bytes, and its extension. */
export async function openSource(location: SourceLocation, choice: SourceChoice): Promise<FileSource | DatabaseEnd> {
  const { formats, options, signal, alwaysPeek } = choice;
  const named = namedFormat(location, choice);
  const address = databaseAddressOf(location, named);
  if (address) return DatabaseEnd.open(address, 'source');
  const isAsked = choice.format !== undefined && !choice.borrowed;
  const known = isAsked ? formats.named(choice.format, 'reader') : formats.readable(named);
  if (known && (!BUILT_IN.has(known) || (isAsked && !alwaysPeek))) return fileSource(known, location);

  let peeked: Peeked;
  try {
    peeked = await peek(location, sourceFileOptions(options), signal);
  } catch (error) {
    if (!known || alwaysPeek || !(error instanceof RowpipeError)) throw error;
    // The run meets the failure when it reads, and so reports it like any other.
    const read = (): never => {
      throw error;
    };
    return { ...fileSource(known, location), reader: async () => ({ read }) };
  }
  try {
    const byName = known ?? formats.readable(formats.nameFor(peeked.member));
    if (byName && !BUILT_IN.has(byName)) return fileSource(byName, location, peeked);
    const format = known && isAsked ? known.name : chooseFormat(byName?.name, peeked, options);
    const sniffed = databaseAddressOf(peeked.localPath ?? '-', format);
    if (sniffed) return await DatabaseEnd.open(sniffed, 'source');
    return fileSource(BUILT_IN.named(format, 'reader'), location, peeked, byName?.name);
  } catch (error) {
    await peeked.close();
    throw error;
  }
}

/** The format that the options or the extension name. A database has none. */
export function namedFormat(location: SourceLocation, choice: SourceChoice): string | undefined {
  return choice.format ?? (databaseAddressOf(location, undefined) ? undefined : formatOf(location, choice));
}

/** A layout says that a file without a known extension is fixed-width. */
export function formatOf(
  location: unknown,
  { formats, options }: Pick<SourceChoice, 'formats' | 'options'>,
): string | undefined {
  return formats.nameFor(location) ?? (options.layout === undefined ? undefined : 'fixed-width');
}

/** `named` is the format that the file's name gave. */
function fileSource(
  format: FormatWith<'reader'>,
  location: SourceLocation,
  peeked?: Peeked,
  named = format.name,
): FileSource {
  return {
    kind: format.name,
    readerOptions: format.readerOptions ?? [],
    peeked,
    async reader(options) {
      if (!peeked) return format.reader(location, options);
      const reader = await peeked.reader((replay, where) => format.reader(replay, { ...options, ...where }));
      if (named === format.name) return reader;
      return {
        read(context) {
          const message = `the file was read as ${format.name}, which its bytes show, and not as ${named}`;
          context.notice(message, undefined, { code: 'FORMAT_DETECTED', facts: { format: format.name, named } });
          return reader.read(context);
        },
      };
    },
    close: async () => peeked?.close(),
  };
}

export interface TableChoice {
  readonly table: string | undefined;
  readonly query: string | undefined;
  /** The table's name by default. */
  readonly fileName?: string;
}

export const isDatabaseEnd = (end: object): end is DatabaseEnd => 'url' in end;

/** The reader of a source, and the table that it reads where there is one. */
export async function sourceReader(
  source: FileSource | DatabaseEnd,
  { table, query, fileName }: TableChoice,
  options: FormatOptions,
): Promise<{ reader: Reader; table?: string }> {
  if (!isDatabaseEnd(source)) {
    if (table ?? query) throw notApplicable(table ? 'options.table' : 'options.query', `reading ${source.kind}`);
    // Naming the columns of a table says that it has no header, unless `header` says otherwise.
    const named = options.columns !== undefined && source.readerOptions.includes('header');
    return { reader: await source.reader(named ? { header: false, ...options } : options) };
  }
  if (query !== undefined && !source.queryNeedsTable) {
    if (table !== undefined) throw new RowpipeError('INVALID_OPTION', 'the source is a table or a query, not both');
    return { reader: await source.reader(undefined, query, options) };
  }
  const found = await source.sourceTable(table, fileName);
  return { reader: await source.reader(found, query, options), table: found };
}

/** The primary key of a table at one end. A file or a query has none. */
export async function primaryKeyIn(end: object, table: string | undefined): Promise<readonly string[]> {
  return (isDatabaseEnd(end) && (await end.describe(table))?.primaryKey) || [];
}
