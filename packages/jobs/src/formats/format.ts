import { type Awaitable, is, type OptionCheck, type Reader, type Saver } from '@rowpipe/core';
import type { SourceLocation, TargetLocation } from '@rowpipe/files/disks';

/** Options for a reader or saver, by their names there. */
export type FormatOptions = Readonly<Record<string, unknown>>;

/**
 * A file format as `copy`, `inspect` and the command line know it. It needs a reader, a saver or both.
 *
 * @example
 * const log: Format = { name: 'log', extensions: ['.log'], reader: (location) => logReader(location) };
 */
export interface Format {
  /** What `--from` and `--to` call it. A built-in format of the same name gives way. */
  readonly name: string;
  /** Each with its dot, such as `.csv`. */
  readonly extensions?: readonly string[];
  /** Gets those of `readerOptions` that were given. */
  reader?(location: SourceLocation, options: FormatOptions): Awaitable<Reader>;
  /** The options that the reader takes, such as `headerOffset` for `--header-offset`. Any other is refused. */
  readonly readerOptions?: readonly string[];
  /** Gets those of `saverOptions` that were given. */
  saver?(location: TargetLocation, options: FormatOptions): Awaitable<Saver>;
  /** The options that the saver takes. Any other is refused. */
  readonly saverOptions?: readonly string[];
}

const absentOrNames = (value: unknown): boolean => value === undefined || is.listOf(is.name).accepts(value);

export const isFormat: OptionCheck = is.check('a format, with a name and a reader or saver function', (value) => {
  const { name, extensions, reader, saver, readerOptions, saverOptions }: Partial<Format> = Object(value);
  const factories = [reader, saver].filter((factory) => factory !== undefined);
  return (
    is.name.accepts(name) &&
    factories.length > 0 &&
    factories.every(is.function.accepts) &&
    [extensions, readerOptions, saverOptions].every(absentOrNames)
  );
});
