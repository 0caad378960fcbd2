import { foldName, invalidOption, listOf, RowpipeError } from '@rowpipe/core';
import { type Cell, CoercionError, type ZoneRules } from '../../coercion/index.ts';
import {
  defaultValue,
  foreignKeyWithin,
  isPlainView,
  keyWithin,
  type Scope,
  type TableView,
  unfitValue,
} from '../../contracts/index.ts';
import { columnNames, columnOf, findColumn } from '../columns.ts';
import type { SqlDialect } from '../dialect.ts';
import { conditionsOf } from '../statements/conditions.ts';
import type { SqlColumn, SqlTable } from '../table.ts';
import { clockOf } from './clock-of.ts';

type Supply = () => Cell;

/** The column for a name of the scope. If two could be meant, the table must not pass for a shared one. */
function scopeColumn(table: SqlTable, name: string): SqlColumn | undefined {
  const column = findColumn(table, name);
  if (column || !table.columns.some((one) => foldName(one.name) === foldName(name))) return column;
  throw new RowpipeError('COLUMN_MISMATCH', `several columns of ${table.name} are named like the scope's "${name}"`);
}

/** The keys of a table as they are within a scope. */
function keysWithin(table: SqlTable, scope: Scope, names: readonly string[]): Partial<SqlTable> {
  const rest = (key: readonly string[]): readonly string[] => keyWithin(key, names);
  return {
    primaryKey: rest(table.primaryKey),
    uniqueKeys: table.uniqueKeys.map(rest),
    indexes: table.indexes.map(rest),
    constraints: new Map([...table.constraints].map(([name, columns]) => [name, rest(columns)])),
    foreignKeys: table.foreignKeys.flatMap((key) => foreignKeyWithin(key, scope) ?? []),
  };
}

/**
 * A table as a view shows it. Statements take their conditions and added cells from its `view`, so whatever works on
 * a table works on this. Given a view, it narrows that further.
 */
export function sqlView(dialect: SqlDialect, given: SqlTable, more: TableView, zones: ZoneRules = {}): SqlTable {
  if (isPlainView(more) && !(given.view && more.resolved)) return given;
  const whole = given.view?.whole ?? given;
  const { owner, where = {}, insertDefaults = {}, touch } = more;
  const scope = given.view?.scope ?? more.scope;
  const supplies = new Map<string, Supply>();
  const coercing = (column: SqlColumn, option: string, rules: ZoneRules): ((value: unknown) => Cell) => {
    const coerce = dialect.coerce(column, rules);
    return (value) => {
      const cell = value === null || value === undefined ? value : coerce(value);
      if (!(cell instanceof CoercionError)) return cell;
      throw unfitValue(owner, option, value, `${cell.reason} (${whole.name}.${column.name} is ${column.declared})`);
    };
  };

  const fixed = new Map<string, NonNullable<Cell>>();
  const missing: string[] = [];
  for (const [name, value] of Object.entries(scope ?? {})) {
    const column = scopeColumn(whole, name);
    if (!column) missing.push(name);
    else if (fixed.has(column.name)) throw invalidOption('scoped', `the scope names ${column.name} twice`);
    else fixed.set(column.name, coercing(column, `the scope's ${name}`, {})(value) as NonNullable<Cell>);
  }
  const supply = (name: string, option: string, make: (column: SqlColumn) => Supply): SqlColumn => {
    const column = columnOf(whole, name);
    if (fixed.has(column.name) || column.computed) {
      throw invalidOption(
        owner,
        `${option} names ${column.name}, which the ${column.computed ? 'database' : 'scope'} sets`,
      );
    }
    supplies.set(column.name, make(column));
    return column;
  };
  const constant =
    (cell: Cell): Supply =>
    () =>
      cell;
  for (const [name, wanted] of Object.entries(where)) {
    const column = columnOf(whole, name);
    if (!column.computed)
      supplies.set(
        column.name,
        constant(coercing(column, `where.${name}`, zones)(wanted === null ? null : listOf(wanted)[0])),
      );
  }
  for (const [name, value] of Object.entries(insertDefaults)) {
    const option = `insertDefaults.${name}`;
    if (value === undefined) throw invalidOption(owner, `${option} is undefined; write null to store null`);
    supply(name, 'insertDefaults', (column) => {
      const cellOf = coercing(column, option, zones);
      return typeof value === 'function' ? () => cellOf(defaultValue(owner, name, value)) : constant(cellOf(value));
    });
  }
  const touched = touch && supply(touch, 'touch', (column) => clockOf(dialect, column, zones, owner)).name;
  for (const [name, cell] of fixed) supplies.set(name, constant(cell));

  const columns = whole.columns.map((column) =>
    supplies.has(column.name) && !column.hasDefault ? { ...column, hasDefault: true } : column,
  );
  const named = (name: string): SqlColumn => columns[columnNames(columns).indexOf(name)];
  // Literals, since the conditions join statements whose placeholders are counted by position.
  const literally: SqlDialect = { ...dialect, bind: (_, cell, column) => dialect.literal(cell, column) };
  const wanted = (alias: string): string[] =>
    conditionsOf(literally, whole, where, { parameters: [], alias, owner, option: 'where', zones });
  const inScope = (alias: string): string[] =>
    [...fixed].map(([name, cell]) => `${alias}.${dialect.quote(name)} = ${dialect.literal(cell, named(name))}`);
  // Shows a wrong value before any work.
  wanted('t');
  return {
    ...whole,
    ...(scope && keysWithin(whole, scope, [...fixed.keys()])),
    ...(scope && { scope: { values: Object.fromEntries(fixed), missing, uniqueKeys: whole.uniqueKeys } }),
    columns,
    generated: { insertDefaults: more.insertDefaults, touch: touched || undefined },
    view: {
      whole,
      scope,
      resolved: more.resolved ?? [],
      filters: Object.keys(where).length > 0,
      supplied: new Map([...supplies].map(([name, cell]) => [named(name), cell])),
      inScope,
      conditions: (alias) => [...inScope(alias), ...wanted(alias)],
    },
  };
}
