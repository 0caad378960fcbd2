import { invalidOption, type Reader, type Row, toText } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { type MongoReaderOptions, mongoReader } from '@rowpipe/readers/mongo';
import { type SqlSource, sqlReader } from '@rowpipe/readers/sql';
import type { Expression, ExpressionBuilder, SqlBool } from 'kysely';
import type { Condition, Selection } from './definition.ts';

type Builder = ExpressionBuilder<Record<string, Row>, string>;

const MONGO_OPERATORS = { '=': '$eq', '!=': '$ne', '<': '$lt', '<=': '$lte', '>': '$gt', '>=': '$gte' };

export const conditionsOf = (values: Row = {}): Condition[] =>
  Object.entries(values).map(([column, value]) => ({ column, operator: '=', value }));

function sortOf(text: string): { column: string; direction: 'asc' | 'desc' } {
  return { column: text.replace(/\s+(asc|desc)$/i, ''), direction: /\sdesc$/i.test(text) ? 'desc' : 'asc' };
}

function mongoCondition({ column, operator, value }: Condition): Row {
  if (operator === 'like') {
    const escaped = toText(value as string).replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
    return { [column]: new RegExp(`^${escaped.replaceAll('%', '.*').replaceAll('_', '.')}$`, 's') };
  }
  const among = Array.isArray(value) && { '=': '$in', '!=': '$nin' }[operator as string];
  return { [column]: { [among || MONGO_OPERATORS[operator]]: value } };
}

function documentsOf({ conditions, joins, orderBy }: Selection): MongoReaderOptions {
  if (joins.length > 0)
    throw invalidOption('join', 'MongoDB has no joins', 'Use relate, or fromQuery with a $lookup stage.');
  const sort = orderBy.map(sortOf).map(({ column, direction }) => [column, direction === 'asc' ? 1 : -1]);
  return {
    filter: conditions.length > 0 ? { $and: conditions.map(mongoCondition) } : undefined,
    sort: Object.fromEntries(sort.length > 0 ? sort : [['_id', 1]]),
  };
}

/** `!=` is the opposite of `=`, so unlike SQL's it takes the nulls too. */
function sqlCondition(sql: Builder, column: string, { operator, value }: Condition): Expression<SqlBool> {
  if (operator !== '=' && operator !== '!=') return sql(column, operator, sql.val(value));
  const all: unknown[] = Array.isArray(value) ? value : [value];
  const values = all.filter((one) => one !== null);
  const isAmong = values.length > 0 ? [sql.and([sql(column, 'is not', null), sql(column, 'in', values)])] : [];
  const equal = sql.or([...isAmong, ...(all.includes(null) ? [sql(column, 'is', null)] : [])]);
  return operator === '=' ? equal : sql.not(sql.parens(equal));
}

/** Reads the selected rows of a table, with the `joined` columns under their names, `table.column`. */
export function selectionReader(
  database: Database,
  table: { readonly name: string; readonly primaryKey: readonly string[] },
  selection: Selection,
  joined: readonly string[] = [],
): Reader {
  const { conditions, joins, orderBy, query } = selection;
  if (query !== undefined && conditions.length + joins.length + orderBy.length > 0) {
    throw invalidOption('fromQuery', 'it cannot be combined with where, join or orderBy', 'Write them in the query.');
  }
  if (storeOf(database, 'exporter').model === 'documents') {
    return mongoReader(database, table.name, (query as MongoReaderOptions | undefined) ?? documentsOf(selection));
  }
  if (query !== undefined) return sqlReader(database, query as SqlSource);
  const where = Object.fromEntries(conditions.map(({ column, value }) => [column, value]));
  const plain = Object.keys(where).length === conditions.length && conditions.every(({ operator }) => operator === '=');
  if (plain && joins.length === 0) {
    return sqlReader(database, { table: table.name, where, orderBy: orderBy.length > 0 ? orderBy : undefined });
  }
  const qualified = (column: string): string => (column.includes('.') ? column : `${table.name}.${column}`);
  return sqlReader<Row>(database, (kysely) => {
    let select = kysely.selectFrom(table.name).selectAll(table.name);
    for (const { kind, table, left, right } of joins)
      select = select[kind as 'innerJoin'](table, qualified(left), qualified(right)) as typeof select;
    for (const column of joined) select = select.select((sql) => sql.ref(column).as(column)) as typeof select;
    for (const one of conditions) select = select.where((sql) => sqlCondition(sql, qualified(one.column), one));
    for (const { column, direction } of [...orderBy, ...table.primaryKey].map(sortOf)) {
      select = select.orderBy(qualified(column), direction);
    }
    return select;
  });
}
