import { is, type OptionCheck, type OptionChecks, RUN_OPTIONS, type RunOptions } from '@rowpipe/core';
import type { MongoSaverOptions } from '@rowpipe/savers/mongo';
import type { SqlSaverOptions } from '@rowpipe/savers/sql';
import { isTimeZone } from '@rowpipe/text/dates';
import { isLocale } from '@rowpipe/text/values';
import type { Model } from '../model/index.ts';

/** The options of `sourceMap`. */
export interface SourceMapOptions {
  /**
   * All that `~external` may call, by `Class.method` or by the method's name alone. A function gets the current
   * data, then the map's arguments, and may be async.
   */
  readonly functions?: Readonly<Record<string, (...values: never[]) => unknown>>;
  /** Models by the name that the map uses, its last part, or their table. Without one, the table's schema serves. */
  readonly models?: Readonly<Record<string, Model>>;
  /** Stands before each table name of `query`. */
  readonly prefix?: string;
  /** What stands for each item of a list in a path; `*` by default. */
  readonly loopSymbol?: string;
  /** The locale of the source's numbers, for `~int`, `~float` and `~compare`, such as `de-DE`. */
  readonly locale?: string;
  /** The zone of `~now`; UTC by default. */
  readonly timeZone?: string;
  /**
   * Fails before the first row if the header lacks a column of the map. Otherwise its field is absent, with a notice.
   */
  readonly strictHeaders?: boolean;
}

/** The options of `SourceMap.run`. */
export interface SourceMapRunOptions extends RunOptions {
  /** The target's table or collection, in place of the model's. */
  readonly table?: string;
  /** For the saver of a target database, such as `key` and `mode`. */
  readonly targetOptions?: SqlSaverOptions | MongoSaverOptions;
}

const objectOf = (what: string, member: OptionCheck): OptionCheck =>
  is.check(
    `an object of ${what}`,
    (value) => is.object.accepts(value) && Object.values(value as object).every(member.accepts),
  );

export const SOURCE_MAP_OPTIONS: OptionChecks<SourceMapOptions> = {
  functions: objectOf('functions', is.function),
  models: objectOf('models', is.object),
  prefix: is.string,
  loopSymbol: is.check(
    'a sign or word without dots, commas, brackets, quotes, spaces, ~, $ and @',
    (value) => typeof value === 'string' && /^[^.,()'"\s~$@\\]+$/.test(value),
  ),
  locale: isLocale,
  timeZone: isTimeZone,
  strictHeaders: is.boolean,
};

export const MAP_RUN_OPTIONS: OptionChecks<SourceMapRunOptions> = {
  ...RUN_OPTIONS,
  table: is.name,
  targetOptions: is.object,
};
