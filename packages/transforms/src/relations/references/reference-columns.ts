import { foldName, invalidOption, is, listOf, type OptionChecks, type Shape } from '@rowpipe/core';
import type { Session, Table } from '@rowpipe/databases/contracts';
import { MATCH_OPTIONS, type MatchOptions } from '../matching/match-options.ts';
import { bestFitting, columnsOf, describeTable, fieldsOf, identityOf, sameNames } from '../matching/schema.ts';

/** The options of `relate`, which `unrelate` takes too. */
export interface RelateOptions extends MatchOptions {
  /** The field with the natural key, or one for each `match` column, or a field with an object that has them. */
  readonly from: string | readonly string[];
  /** The field for the id. By default the foreign key column that points at `table`; on MongoDB, `from` itself. */
  readonly as?: string | readonly string[];
  /** The column of `table` that `as` holds. By default the one that the foreign key names, or the primary key. */
  readonly id?: string | readonly string[];
  /** The fields to leave in the row although they have been replaced, or `true` for all. */
  readonly keep?: boolean | string | readonly string[];
  /** Whether the rows are saved to `table` itself, so that a parent may come later in the source. Detected by default. */
  readonly sameTable?: boolean;
}

export const RELATE_OPTIONS: OptionChecks<RelateOptions> = {
  ...MATCH_OPTIONS,
  from: is.required(is.names),
  as: is.names,
  id: is.names,
  keep: is.either(is.boolean, is.names),
  sameTable: is.boolean,
};

export function checkFieldCount(step: string, { from, match }: Pick<RelateOptions, 'from' | 'match'>): void {
  const { length } = listOf(from);
  if (length > 1 && length !== listOf(match).length) {
    throw invalidOption(step, 'from must name a field for each column of match');
  }
}

/** The fields that go, of those that are replaced. */
export function withoutKept(fields: readonly string[], { keep = false }: RelateOptions): readonly string[] {
  if (typeof keep === 'boolean') return keep ? [] : fields;
  return fields.filter((field) => !listOf(keep).includes(field));
}

/** A belongs-to relation, with the names that the options leave out taken from the schema. */
export interface ReferenceColumns {
  readonly table: Table;
  readonly from: readonly string[];
  readonly match: readonly string[];
  readonly as: readonly string[];
  readonly id: readonly string[];
}

export async function referenceColumns(
  step: string,
  session: Session,
  options: RelateOptions,
  shape: Shape,
): Promise<ReferenceColumns> {
  const table = await describeTable(session, options.table);
  const from = listOf(options.from);
  const incoming = await session.referencesTo(table.name);
  let as = listOf(options.as);
  if (as.length === 0 && session.capabilities.nestsRelations && from.length === 1) as = from;
  if (as.length === 0) {
    const named = incoming.filter(({ key }) => foldName(key.columns[0]).replace(/id$/, '') === foldName(from[0]));
    let keys = named.length > 0 ? named : incoming;
    const agree = (): boolean =>
      keys.length > 0 && keys.every(({ key }) => sameNames(key.columns, keys[0].key.columns));
    if (!agree()) {
      const owner = await bestFitting(
        session,
        keys.map((one) => one.from),
        fieldsOf(shape),
      );
      keys = keys.filter((one) => one.from === owner);
    }
    if (!agree()) throw invalidOption(step, `the schema does not tell which field points at ${table.name}`, 'Set as.');
    as = keys[0].key.columns;
  }
  const declared = incoming.filter(({ key }) => sameNames(key.columns, as)).map(({ key }) => key.references);
  if (!options.id && declared.some((columns) => !sameNames(columns, declared[0]))) {
    throw invalidOption(step, `columns named ${as.join(', ')} point at different columns of ${table.name}`, 'Set id.');
  }
  const id = options.id ? columnsOf(table, options.id) : (declared[0] ?? identityOf(table) ?? []);
  if (id.length !== as.length) {
    throw invalidOption(
      step,
      `the schema does not tell which column of ${table.name} goes into ${as.join(', ')}`,
      'Set id.',
    );
  }
  return { table, from, match: columnsOf(table, options.match), as, id };
}
