import type { Names, NamesIn, Reshaped, WithFields } from '@rowpipe/core';
import {
  checkArgument,
  checkOptions,
  invalidOption,
  is,
  isPlainObject,
  listOf,
  type OptionChecks,
  from as pipelineOf,
  type Reader,
  type Row,
  RowpipeError,
  type Step,
  showValue,
  type Transformer,
} from '@rowpipe/core';
import { type Database, isDatabase, storeOf } from '@rowpipe/databases/contracts';
import { FieldSwap, requireFields } from '../matching/field-swap.ts';
import { isEmpty, type Key, keyOf, rowOf, shownKey } from '../matching/keys.ts';
import { type IfMissing, MATCH_OPTIONS } from '../matching/match-options.ts';
import { type Match, Miss } from '../matching/matcher.ts';
import { Outcome, problemOf, rejectsRow } from '../matching/outcome.ts';
import { type LookupSource, readerSource, tableSource } from './lookup-source.ts';
import { DEFAULT_MAX_ROWS } from './reader-index.ts';

export interface LookupOptions {
  /** The row's field, or fields, to look for. By default they are named as in `match`. */
  readonly from?: string | readonly string[];
  /** The table or collection, when the source is a database. */
  readonly table?: string;
  /** The source's column, or columns, that must equal them. */
  readonly match: string | readonly string[];
  /** The source's columns to add to the row: their names, or `{ field: 'column' }`. */
  readonly take: string | readonly string[] | Readonly<Record<string, string>>;
  /** For a database: only rows with these values match. A list means any of its values. */
  readonly where?: Row;
  /** `reject` (default) the row, go on with `null` in the taken fields, or `skip` the row. */
  readonly ifMissing?: IfMissing;
  /** For a database: how many matches are remembered between batches, 50,000 by default. */
  readonly cacheSize?: number;
  /** For a reader, which is held in memory: the most rows that it may have, 1,000,000 by default. */
  readonly maxRows?: number;
}

/** A step that can also be asked directly. A composite key is a list. Several matches are an error. */
export interface Lookup<In = Row, Out = Row> extends Transformer<In, Out> {
  /** The taken fields for a key, if anything matches it. */
  get(key: unknown): Promise<Row | undefined>;
  /** The same for many keys, in one query. */
  getMany(keys: readonly unknown[]): Promise<(Row | undefined)[]>;
}

const isRenaming = (value: unknown): boolean => isPlainObject(value) && is.names.accepts(Object.values(value));

const LOOKUP_OPTIONS: OptionChecks<LookupOptions> = {
  from: is.names,
  table: is.name,
  match: MATCH_OPTIONS.match,
  take: is.required(is.either(is.names, is.check('an object of names', isRenaming))),
  where: MATCH_OPTIONS.where,
  ifMissing: MATCH_OPTIONS.ifMissing,
  cacheSize: MATCH_OPTIONS.cacheSize,
  maxRows: is.integer(1),
};

/**
 * Adds fields from the one matching row of a table, or of another reader.
 *
 * @example
 * lookup(csvReader('countries.csv'), { from: 'country', match: 'code', take: { country_name: 'name' } })
 */
export function lookup<
  In = Row,
  const From extends Names = Names,
  const Take extends LookupOptions['take'] = LookupOptions['take'],
>(
  source: Database | Reader | Iterable<Row> | AsyncIterable<Row>,
  options: LookupOptions & { readonly from?: From; readonly take: Take } & WithFields<In, NamesIn<From>>,
): Lookup<In, Reshaped<In, Take extends Names ? NamesIn<Take> : keyof Take>>;
export function lookup(source: Database | Reader | Iterable<Row> | AsyncIterable<Row>, options: LookupOptions): Lookup {
  checkOptions('lookup', options, LOOKUP_OPTIONS);
  const { table, take, where, ifMissing, cacheSize, maxRows = DEFAULT_MAX_ROWS } = options;
  const match = listOf(options.match);
  const from = listOf(options.from ?? match);
  const fields = isRenaming(take) ? Object.keys(take) : listOf(take as string | readonly string[]);
  const columns = isRenaming(take) ? Object.values(take) : fields;
  if (from.length !== match.length) throw invalidOption('lookup', 'from must name a field for each column of match');
  let place: LookupSource;
  if (isDatabase(source)) {
    checkArgument('lookup', 'table', table, is.name);
    place = tableSource(storeOf(source, 'lookup'), table as string, { match, columns, where }, cacheSize);
  } else {
    if (table !== undefined) throw invalidOption('lookup', 'table needs a database from connect()');
    if (where) throw invalidOption('lookup', 'where needs a database from connect()', 'For a reader, filter its rows.');
    place = readerSource(pipelineOf(source), { match, columns, maxRows });
  }

  const swap = new FieldSwap([], fields);
  const joined = (row: Row, found: Match | undefined): Row =>
    swap.row(
      row,
      columns.map((column) => (found && !(found instanceof Miss) ? (keyOf(found, [column])[0] ?? null) : null)),
    );

  const getMany = async (values: readonly unknown[]): Promise<(Row | undefined)[]> => {
    const keys = values.map((value): Key => (match.length === 1 ? [value] : listOf(value)));
    if (keys.some((key) => key.length !== match.length)) {
      throw invalidOption('lookup', `a key must be a list of ${match.length} values`);
    }
    return (await place.matchAlone(keys)).map((found, index) => {
      if (!(found instanceof Miss)) return rowOf(fields, keyOf(found, columns));
      if (found.missing) return undefined;
      const { code = 'UNRESOLVED_RELATION', reason } = found.problem;
      throw new RowpipeError(code, `${showValue(shownKey(keys[index]))} ${reason}`);
    });
  };

  return {
    getMany,
    get: async (key) => (await getMany([key]))[0],
    async open(context): Promise<Step> {
      requireFields('lookup', context.shape, from);
      const { types, match: find, ...hooks } = await place.open(context, from);
      return {
        ...hooks,
        shape: swap.shape(context.shape, types),
        sourceField: (field) => (fields.includes(field) ? from[0] : undefined),
        async salvage(row) {
          const [found] = await find([keyOf(row, from)]);
          return found instanceof Miss ? swap.row(row, []) : joined(row, found);
        },
        async review({ rows }, own) {
          const keys = rows.map((row) => keyOf(row, from));
          const asks = (key: Key): boolean => !own && !key.includes(undefined) && !key.every(isEmpty);
          const matches = await find(keys.filter(asks));
          let next = 0;
          return rows.map((row, at) => {
            const found = asks(keys[at]) ? matches[next++] : undefined;
            if (found && !(found instanceof Miss)) return { row: joined(row, found) };
            const isWrong = found && rejectsRow(found, { ifMissing });
            return { row: swap.row(row, []), problems: isWrong ? [problemOf(found, from[0], keys[at])] : [] };
          });
        },
        async transform({ rows, origins }) {
          const keys = rows.map((row) => keyOf(row, from));
          const asking = [...keys.keys()].filter((index) => !keys[index].every(isEmpty));
          const matches = await find(
            asking.map((index) => keys[index]),
            asking.map((index) => origins[index].record),
          );
          const outcome = new Outcome();
          let next = 0;
          for (const [index, row] of rows.entries()) {
            const found = asking[next] === index ? matches[next++] : undefined;
            if (found instanceof Miss && outcome.drops(row, origins[index], found, from[0], keys[index], ifMissing))
              continue;
            outcome.pass(keys[index].every((value) => value === undefined) ? row : joined(row, found), origins[index]);
          }
          return outcome;
        },
      };
    },
  };
}
