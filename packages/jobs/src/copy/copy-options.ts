import { is, type OptionChecks, RUN_OPTIONS, type RunOptions } from '@rowpipe/core';
import type { Scope } from '@rowpipe/databases/contracts';
import { type Format, type FormatOptions, isFormat } from '../formats/index.ts';
import type { SourceMap } from '../source-map/index.ts';

/** The options that say what a source is. */
export interface SourceOptions {
  /** The source's format, such as `csv` or `sqlite`. By default it is detected from the extension or the content. */
  readonly from?: string;
  /** Formats of your own, beside the built-in ones. */
  readonly formats?: readonly Format[];
  /** The table or collection; the target's, when both ends are databases. By default the file's name. */
  readonly table?: string;
  /** What to read from a database: SQL, or for MongoDB a filter or an aggregation pipeline in Extended JSON. */
  readonly query?: string;
  /** Options of the reader, such as `delimiter`. In a copy, those that the reader does not take go to the saver. */
  readonly options?: FormatOptions;
}

/** What a copy reads and writes, and how it runs. */
export interface CopySettings extends SourceOptions, Omit<RunOptions, 'rejects'> {
  /** The target's format. By default it is detected from the extension. A stream gets CSV. */
  readonly to?: string;
  /** The table or collection to read, where it differs from `table`. */
  readonly sourceTable?: string;
  /** From `sourceMap`: maps the rows, and names the tables unless the other options do. */
  readonly map?: SourceMap;
  /** Confines each end that is a database, as `Database.scoped` does. */
  readonly scope?: Scope;
  /** Options for the saver alone. */
  readonly targetOptions?: FormatOptions;
  /** Where rejected rows go: a saver, a stream of rows, or a file, which is CSV unless its extension says otherwise. */
  readonly rejects?: RunOptions['rejects'] | string;
}

export const SOURCE_OPTIONS: OptionChecks<SourceOptions> = {
  from: is.name,
  formats: is.listOf(isFormat),
  table: is.name,
  query: is.name,
  options: is.object,
};

export const COPY_SETTINGS: OptionChecks<CopySettings> = {
  ...SOURCE_OPTIONS,
  ...RUN_OPTIONS,
  to: is.name,
  sourceTable: is.name,
  map: is.check('a map from sourceMap()', (value) => typeof Object(value).run === 'function'),
  scope: is.object,
  targetOptions: is.object,
  rejects: is.either(is.name, RUN_OPTIONS.rejects),
};

/** The settings that hints call `options.to` and so on, which can also be read as naming a place inside `options`. */
const OWN_OPTIONS = ['from', 'to', 'table', 'sourceTable', 'query'] as const;

/** Takes a copy's own settings out of `options`, unless a format of the user's has an option of that name. */
export function withOwnOptions(settings: CopySettings): CopySettings {
  const { formats = [], options = {} } = settings;
  const taken = formats.flatMap(({ readerOptions = [], saverOptions = [] }) => [...readerOptions, ...saverOptions]);
  const moved = OWN_OPTIONS.filter(
    (name) => typeof options[name] === 'string' && settings[name] === undefined && !taken.includes(name),
  );
  const values = (value: (name: string) => unknown): FormatOptions =>
    Object.fromEntries(moved.map((name) => [name, value(name)]));
  return { ...settings, ...values((name) => options[name]), options: { ...options, ...values(() => undefined) } };
}
