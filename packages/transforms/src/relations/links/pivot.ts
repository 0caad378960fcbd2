import { invalidOption } from '@rowpipe/core';
import type { Session, Table } from '@rowpipe/databases/contracts';
import { type OwnerKey, ownerKeyOf } from '../matching/owner-key.ts';
import { columnNames, columnsOf, describeTable, identityOf, isNamedAfter } from '../matching/schema.ts';
import type { RelateManyOptions } from './link-options.ts';

/** A table of links, with the names that the options leave out taken from the schema. */
export interface Pivot {
  readonly table: Table;
  readonly owner: OwnerKey;
  readonly relatedKey: string;
  /** Under `where`: the rows that it allows, for each id. Links to other rows are not this relation's to remove. */
  readonly among?: (ids: readonly unknown[]) => Promise<readonly (readonly unknown[])[]>;
}

/** The pivot that the options name, or else the tables that could be one for `related`. */
export async function pivotCandidates(
  session: Session,
  related: Table,
  { pivot }: RelateManyOptions,
): Promise<Table[]> {
  if (pivot) return [await describeTable(session, pivot)];
  const tables: Table[] = [];
  for (const name of new Set((await session.referencesTo(related.name)).map(({ from }) => from))) {
    const table = await describeTable(session, name);
    const linking = table.foreignKeys.flatMap((key) => key.columns);
    const filled = table.columns.every((one) => one.nullable || one.hasDefault || linking.includes(one.name));
    if (name !== related.name && table.foreignKeys.length > 1 && filled) tables.push(table);
  }
  return tables;
}

/** The column of `related` that links hold. */
export async function linkedColumn(
  step: string,
  session: Session,
  related: Table,
  options: RelateManyOptions,
): Promise<string> {
  if (options.id) return columnsOf(related, options.id)[0];
  const pivots =
    options.pivot === false || session.capabilities.nestsRelations
      ? []
      : await pivotCandidates(session, related, options);
  const keys = pivots.flatMap(({ foreignKeys }) => foreignKeys.filter((key) => key.table === related.name));
  const named = [...new Set(keys.flatMap((key) => key.references))];
  const columns = named.length > 0 ? named : (identityOf(related) ?? []);
  if (columns.length === 1) return columns[0];
  throw invalidOption(step, `the schema does not tell which column of ${related.name} a link holds`, 'Set id.');
}

export async function pivotOf(
  step: string,
  session: Session,
  owner: Table | undefined,
  related: Table,
  options: RelateManyOptions,
): Promise<Pivot> {
  const joins = (table: Table): boolean => {
    const toOwner = table.foreignKeys.filter((key) => key.table === owner?.name).length;
    return !owner || (table.name !== owner.name && toOwner > (owner.name === related.name ? 1 : 0));
  };
  const candidates = (await pivotCandidates(session, related, options)).filter(
    (table) => options.pivot || joins(table),
  );
  if (candidates.length !== 1) {
    const found =
      candidates.length === 0 ? 'no table links' : `${candidates.map(({ name }) => name).join(' and ')} link`;
    const hint = 'Set pivot to a table, or to false to keep the ids in the row.';
    throw invalidOption(step, `${found} ${owner?.name ?? 'these rows'} with ${related.name}`, hint);
  }
  const [table] = candidates;
  const relatedKey = relatedKeyOf(step, table, related, options);
  return { table, relatedKey, owner: ownerKeyOf(step, table, owner, options, [relatedKey]) };
}

function relatedKeyOf(step: string, pivot: Table, related: Table, options: RelateManyOptions): string {
  if (options.relatedKey) return columnsOf(pivot, options.relatedKey)[0];
  const taken = columnsOf(pivot, options.foreignKey);
  const declared = pivot.foreignKeys.filter((key) => key.table === related.name).flatMap((key) => key.columns);
  const named = columnNames(pivot).filter((name) => isNamedAfter(name, related.name) && /id$/i.test(name));
  let columns = (declared.length > 0 ? declared : named).filter((name) => !taken.includes(name));
  // In a table's links to itself, such as product_id and related_id, the row's own column is named after the table.
  if (columns.length === 2) columns = columns.filter((name) => !named.includes(name));
  if (columns.length === 1) return columns[0];
  throw invalidOption(
    step,
    `the schema does not tell which column of ${pivot.name} points at ${related.name}`,
    'Set relatedKey.',
  );
}
