import { foldName, invalidOption, is, listOf, matchName, type OptionChecks, type Row, type Shape } from '@rowpipe/core';
import { cannotConfine, type Session, type Table } from '@rowpipe/databases/contracts';
import { requireFields } from './field-swap.ts';
import { type Key, keyOf } from './keys.ts';
import { bestFitting, columnNames, columnsOf, describeTable, fieldsOf, isNamedAfter, sameNames } from './schema.ts';

/** How a pivot or child table points at the rows that pass. Each is read from the schema when not given. */
export interface OwnerOptions {
  /** The column, or columns, of the pivot or child table that point at the row. */
  readonly foreignKey?: string | readonly string[];
  /** The row's own columns that they hold; its primary key by default. */
  readonly references?: string | readonly string[];
  /** The table of the rows themselves, where neither the saver nor the schema tells. */
  readonly owner?: string;
}

export const OWNER_OPTIONS: OptionChecks<OwnerOptions> = { foreignKey: is.names, references: is.names, owner: is.name };

export interface OwnerKey {
  readonly columns: readonly string[];
  readonly references: readonly string[];
}

/** The rows of a table without the scope's columns are confined by their owner alone, so they must name just one. */
function confined(step: string, table: Table, owner: Table | undefined, key: OwnerKey): OwnerKey {
  if (!table.scope?.missing.length) return key;
  const known = [...key.references, ...Object.keys(table.scope.values)].map(foldName);
  if (owner?.scope?.uniqueKeys.some((unique) => unique.every((name) => known.includes(foldName(name))))) return key;
  const what = `${table.name}, whose ${key.columns.join(', ')} may also name a row of another scope,`;
  const hint = owner
    ? `Give it the column ${table.scope.missing[0]}, or refer to a key that is unique across scopes.`
    : 'Set owner.';
  throw cannotConfine(step, what, hint);
}

/** The columns of `table` that point at `owner`, leaving aside those that are `taken` for something else. */
export function ownerKeyOf(
  step: string,
  table: Table,
  owner: Table | undefined,
  options: OwnerOptions,
  taken: readonly string[] = [],
): OwnerKey {
  const given = columnsOf(table, options.foreignKey);
  const declared = table.foreignKeys.filter(
    (key) =>
      (!owner || key.table === owner.name) &&
      (given.length > 0 ? sameNames(key.columns, given) : !sameNames(key.columns, taken)),
  );
  const named = columnNames(table).filter((name) => owner && !taken.includes(name) && isNamedAfter(name, owner.name));
  const byName = named.filter((name) => /id$/i.test(name)).map((name) => [name]);
  const candidates = given.length > 0 ? [given] : declared.length > 0 ? declared.map((key) => key.columns) : byName;
  if (candidates.length !== 1) {
    const target = owner?.name ?? 'these rows';
    throw invalidOption(
      step,
      `the schema does not tell which column of ${table.name} points at ${target}`,
      'Set foreignKey.',
    );
  }
  const [columns] = candidates;
  const stated = owner ? columnsOf(owner, options.references) : listOf(options.references);
  const implied = declared[0]?.references ?? (owner ?? (table.columns.length === 0 ? table : undefined))?.primaryKey;
  const references = stated.length > 0 ? stated : (implied ?? []);
  if (references.length === columns.length) return confined(step, table, owner, { columns, references });
  throw invalidOption(
    step,
    `the schema does not tell what ${table.name}.${columns.join(', ')} holds`,
    'Set references.',
  );
}

/** Reads what the pivot or child table points at from a passing row, which must have it. */
export function ownerKeyReader(step: string, { references }: OwnerKey, shape: Shape): (row: Row) => Key {
  const fields = references.map((name) => matchName(name, fieldsOf(shape) ?? []) ?? name);
  requireFields(step, shape, fields);
  return (row) => {
    const key = keyOf(row, fields);
    if (key.includes(undefined)) requireFields(step, { columns: Object.keys(row).map((name) => ({ name })) }, fields);
    return key;
  };
}

/** The table that the passing rows were read from: the one that the user names, or one of the candidates. */
export async function ownerOfRows(
  session: Session,
  candidates: readonly string[],
  { owner }: OwnerOptions,
  shape: Shape,
): Promise<Table | undefined> {
  const name =
    owner ??
    candidates.find((table) => table === shape.source) ??
    (await bestFitting(session, candidates, fieldsOf(shape)));
  return name === undefined ? undefined : describeTable(session, name);
}
