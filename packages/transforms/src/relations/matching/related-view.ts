import { getField, RowpipeError } from '@rowpipe/core';
import type { GeneratedValues, Session, Table } from '@rowpipe/databases/contracts';
import type { MatchOptions } from './match-options.ts';
import { columnNamed, findColumn } from './schema.ts';

/**
 * The values that rows of a related table get: its `own`, and those of the `outer` rows that suit it. An id or a time
 * suits any column of that name which the database does not fill. A constant such as `status: 'lead'` may mean
 * something else there, so it goes only to a column that cannot do without a value.
 */
export function inheritedValues(table: Table, outer: GeneratedValues = {}, own: GeneratedValues = {}): GeneratedValues {
  const stated = [...Object.keys(own.insertDefaults ?? {}), own.touch ?? []]
    .flat()
    .map((name) => findColumn(table, name));
  const suits = (name: string, generated: boolean): boolean => {
    const found = findColumn(table, name);
    if (found === undefined || stated.includes(found)) return false;
    const column = columnNamed(table, found);
    return column ? !column.hasDefault && !column.computed && (generated || !column.nullable) : generated;
  };
  const defaults = outer.insertDefaults ?? {};
  const names = Object.keys(defaults).filter((name) => suits(name, typeof getField(defaults, name) === 'function'));
  const touched = outer.touch && findColumn(table, outer.touch);
  const touches = touched && !stated.includes(touched) && !columnNamed(table, touched)?.computed;
  return {
    insertDefaults: { ...Object.fromEntries(names.map((name) => [name, defaults[name]])), ...own.insertDefaults },
    touch: own.touch ?? (touches ? touched : undefined),
  };
}

/** The view of the related table in which a step finds and creates rows. */
export function relatedView(
  owner: string,
  session: Session,
  table: Table,
  { where, insertDefaults, touch, createIfMissing, shared }: Partial<MatchOptions>,
): Promise<Table> {
  const lacking = table.scope?.missing[0];
  if (createIfMissing && lacking !== undefined && !shared) {
    const message = `${owner}: ${table.name} has no column "${lacking}", so other scopes would see the rows created in it`;
    const hint = 'If that is meant, set shared: true beside createIfMissing.';
    throw new RowpipeError('UNSAFE_OPERATION', message, { hint, facts: { table: table.name } });
  }
  return session.view(table, { owner, where, insertDefaults, touch });
}
