import { is, type OptionChecks, type Row } from '@rowpipe/core';
import { type Database, isDatabase } from '@rowpipe/databases/contracts';
import { isLocale } from '@rowpipe/text/values';
import type { NamedRule } from './rule.ts';

export interface ValidateOptions<T = Row> {
  /** The database for `unique`, `exists` and `table`. */
  readonly database?: Database;
  /** Adds the rules that this table's columns imply, to the fields of the same names. Explicit rules win. */
  readonly table?: string;
  /** Lets numbers be written as in this locale, such as `1.234,50 €`, and settles the order of day and month. */
  readonly locale?: string;
  /** Rules of one's own, by the names that rule strings use. */
  readonly rules?: Readonly<Record<string, NamedRule<T>>>;
  /** Reasons to give in place of the usual ones, by `field.rule` or by `rule`. */
  readonly messages?: Readonly<Record<string, string>>;
  /** Fails the run if the source lacks a field that has rules, unless they include `sometimes`. */
  readonly strictHeaders?: boolean;
  /** For a schema: leaves out a row's nulls and empty texts first, so that `.optional()` takes an empty cell. */
  readonly emptyAsAbsent?: boolean;
}

const allOf = (type: string) => (value: unknown) =>
  is.object.accepts(value) && Object.values(value as Row).every((item) => typeof item === type);

export const VALIDATE_OPTIONS: OptionChecks<ValidateOptions> = {
  database: is.check('a database from connect()', isDatabase),
  table: is.name,
  locale: isLocale,
  strictHeaders: is.boolean,
  emptyAsAbsent: is.boolean,
  rules: is.check('an object of functions', allOf('function')),
  messages: is.check('an object of texts', allOf('string')),
};
