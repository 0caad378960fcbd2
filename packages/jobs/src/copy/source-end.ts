import type { Reader } from '@rowpipe/core';
import type { LocationOptions, SourceLocation } from '@rowpipe/files/disks';
import { type FormatOptions, Formats, type FormatWith, type Peeked, peek, sniffFormat } from '../formats/index.ts';
import { databaseAddressOf } from './database-address.ts';
import { DatabaseEnd } from './database-end.ts';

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
  /** Looks at the first bytes of a built-in format even where the format is known. */
  readonly alwaysPeek?: boolean;
}

const BUILT_IN = new Formats();

/** Finds what a source is: from its URL, the format that was named, its extension or else its first bytes. */
export async function openSource(location: SourceLocation, choice: SourceChoice): Promise<FileSource | DatabaseEnd> {
  const { formats, options, signal, alwaysPeek } = choice;
  const named = namedFormat(location, choice);
  const address = databaseAddressOf(location, named);
  if (address) return DatabaseEnd.open(address, 'source');
  const known = named === undefined ? undefined : formats.named(named, 'reader');
  if (known && !(alwaysPeek && BUILT_IN.has(known))) return fileSource(known, location);

  const { disk, gzip }: LocationOptions = options;
  const peeked = await peek(location, { disk, gzip }, signal);
  try {
    const format = known?.name ?? sniffFormat(peeked.head);
    const sniffed = databaseAddressOf(peeked.localPath ?? '-', format);
    if (!sniffed) return fileSource(BUILT_IN.named(format, 'reader'), location, peeked);
    return await DatabaseEnd.open(sniffed, 'source');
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

function fileSource(format: FormatWith<'reader'>, location: SourceLocation, peeked?: Peeked): FileSource {
  return {
    kind: format.name,
    readerOptions: format.readerOptions ?? [],
    peeked,
    async reader(options) {
      if (!peeked) return format.reader(location, options);
      return peeked.reader((replay, where) => format.reader(replay, { ...options, ...where }));
    },
    close: async () => peeked?.close(),
  };
}
