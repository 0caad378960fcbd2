import { type Cell, CoercionError } from '../coercion/index.ts';
import { ownColumn, type SqlDialect } from '../sql/index.ts';
import {
  type ColumnDefinition,
  type IndexPart,
  type KeyDefinition,
  type LeftOut,
  NOT_TRANSLATED,
} from './table-definition.ts';

/** How an engine writes a default. Nothing for one that it cannot have. */
export interface DefaultWriter {
  readonly dialect: SqlDialect;
  literal(cell: NonNullable<Cell>, declared: string): string;
  call(name: 'now' | 'today' | 'time' | 'uuid', column: ColumnDefinition): string | undefined;
}

/** A column's `not null` and `default`. A default that its new type does not take is added to `leftOut`. */
export function columnRules(
  writer: DefaultWriter,
  column: ColumnDefinition,
  declared: string,
  leftOut: LeftOut[],
): string {
  const required = column.nullable ? '' : ' not null';
  if (!column.default) return required;
  let sql: string | undefined;
  if ('call' in column.default) {
    sql = writer.call(column.default.call, column);
  } else {
    const cell = writer.dialect.coerce(ownColumn(column.name, column.type, declared), {})(column.default.value);
    if (!(cell instanceof CoercionError) && cell !== null && cell !== undefined) sql = writer.literal(cell, declared);
  }
  if (sql === undefined) leftOut.push({ kind: 'default', name: column.name, reason: NOT_TRANSLATED });
  return sql === undefined ? required : `${required} default ${sql}`;
}

/** `cut` writes a part that covers only the start of its column. */
export function indexParts(
  { quote }: Pick<SqlDialect, 'quote'>,
  parts: readonly IndexPart[],
  cut: (column: string, length: number) => string,
): string {
  const written = parts.map(
    ({ name, descending, prefix }) => `${prefix ? cut(quote(name), prefix) : quote(name)}${descending ? ' desc' : ''}`,
  );
  return `(${written.join(', ')})`;
}

/** `parent` is the quoted name of the table that the key refers to. */
export function foreignKeyClause({ quote }: Pick<SqlDialect, 'quote'>, key: KeyDefinition, parent: string): string {
  const list = (names: readonly string[]): string => names.map(quote).join(', ');
  return [
    `constraint ${quote(key.name)} foreign key (${list(key.columns)}) references ${parent} (${list(key.references)})`,
    key.matchFull && 'match full',
    key.onDelete !== 'no action' && `on delete ${key.onDelete}`,
    key.onUpdate !== 'no action' && `on update ${key.onUpdate}`,
    key.timing,
  ]
    .filter(Boolean)
    .join(' ');
}

export const createTableText = (table: string, items: readonly string[]): string =>
  `create table ${table} (\n  ${items.join(',\n  ')}\n)`;
