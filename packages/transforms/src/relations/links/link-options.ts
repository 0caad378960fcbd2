import { invalidOption, is, listOf, type OptionChecks } from '@rowpipe/core';
import { MATCH_OPTIONS, type MatchOptions } from '../matching/match-options.ts';
import { OWNER_OPTIONS, type OwnerOptions } from '../matching/owner-key.ts';

/** The options of `relateMany`, which `unrelateMany` takes too. */
export interface RelateManyOptions extends MatchOptions, OwnerOptions {
  /** The field with the list or the delimited cell; or several fields, with an item each. */
  readonly from: string | readonly string[];
  /** What stands between the items of a cell. Without it, text is read as a JSON list or else split at commas. */
  readonly separator?: string;
  /** The items are in fields named `from` and a number: `genre1`, `genre2`… A number says how many there are. */
  readonly numbered?: boolean | number;
  /** The field for the list of ids; `from` by default. */
  readonly as?: string;
  /** The column of `table` that a link holds. By default the one that the pivot names, or the primary key. */
  readonly id?: string;
  /** The table of links, found in the schema by default. `false` keeps the ids in the row, as MongoDB does. */
  readonly pivot?: string | false;
  /** The pivot's column that points at `table`. */
  readonly relatedKey?: string;
  /** `replace` (default) a row's stored links by the source's, or `add` to them. */
  readonly mode?: 'replace' | 'add';
  /** For `mode: 'add'` where the ids stay in the row: the fields by which the stored row is found in `owner`. */
  readonly key?: string | readonly string[];
  /** Whether the rows are saved to `table` itself, so that an item may come later in the source. Detected by default. */
  readonly sameTable?: boolean;
}

export const RELATE_MANY_OPTIONS: OptionChecks<RelateManyOptions> = {
  ...MATCH_OPTIONS,
  ...OWNER_OPTIONS,
  from: is.required(is.names),
  separator: is.check('text that is not empty', is.name.accepts),
  numbered: is.either(is.boolean, is.integer(1)),
  as: is.name,
  id: is.name,
  pivot: is.either(is.name, is.oneOf(false)),
  relatedKey: is.name,
  mode: is.oneOf('replace', 'add'),
  key: is.names,
  sameTable: is.boolean,
};

/** Refuses options that contradict each other, and gives the field for the ids. */
export function linkField(step: string, { from, as, numbered }: RelateManyOptions): string {
  if (Array.isArray(from) && numbered)
    throw invalidOption(step, 'with numbered, from is the one name before the numbers');
  if (as === undefined && listOf(from).length > 1) throw invalidOption(step, 'several fields in from need as');
  return as ?? listOf(from)[0];
}
