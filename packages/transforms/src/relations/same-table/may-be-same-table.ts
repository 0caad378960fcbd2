import { matchName, type Shape } from '@rowpipe/core';
import type { Session } from '@rowpipe/databases/contracts';
import { bestFitting, fieldsOf, findColumn, isNamedAfter, sameNames } from '../matching/schema.ts';
import type { ReferenceColumns } from '../references/reference-columns.ts';

/**
 * Whether rows seem bound for the table that they refer to: they have the fields that it is matched on, and
 * it has the column that takes the id. A collection has no columns to tell, so there the field's name decides.
 */
export async function mayBeSameTable(session: Session, columns: ReferenceColumns, shape: Shape): Promise<boolean> {
  const { table, from, match, as, id } = columns;
  const fields = fieldsOf(shape);
  if (fields && !match.every((column) => matchName(column, fields) !== undefined)) return false;
  if (sameNames(from, match) || sameNames(as, id)) return false;
  if (session.capabilities.nestsRelations) return !isNamedAfter(as[0], table.name);
  if (as.some((name) => findColumn(table, name) === undefined)) return false;
  if (table.foreignKeys.some((key) => sameNames(key.columns, as) && key.table !== table.name)) return false;
  const rivals = (await session.referencesTo(table.name)).filter(({ key }) => sameNames(key.columns, as));
  const best = await bestFitting(session, [table.name, ...rivals.map((rival) => rival.from)], fields);
  return best === undefined || best === table.name;
}
