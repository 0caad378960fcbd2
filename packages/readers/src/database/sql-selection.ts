import { type Row, RowpipeError } from '@rowpipe/core';
import type { Expression, ExpressionBuilder, SqlBool } from 'kysely';
import type { SqlSource, TableQuery } from '../sql/index.ts';
import { type Condition, sortOf, type TableSelection } from './selection.ts';

type Builder = ExpressionBuilder<Record<string, Row>, string>;

/** `!=` is the opposite of `=`, so unlike SQL's it takes the nulls too. */
function sqlCondition(sql: Builder, column: string, { operator, value }: Condition): Expression<SqlBool> {
  if (operator !== '=' && operator !== '!=') return sql(column, operator, sql.val(value));
  const all: unknown[] = Array.isArray(value) ? value : [value];
  const values = all.filter((one) => one !== null);
  const isAmong = values.length > 0 ? [sql.and([sql(column, 'is not', null), sql(column, 'in', values)])] : [];
  const equal = sql.or([...isAmong, ...(all.includes(null) ? [sql(column, 'is', null)] : [])]);
  return operator === '=' ? equal : sql.not(sql.parens(equal));
}

/** A selection as the source of `sqlReader`. */
export function sqlSelection(table: string, selection: TableSelection): SqlSource {
  const { conditions = [], joins = [], orderBy = [], joined = [], primaryKey = [] } = selection;
  const { columns, query, queryText, anyOrder } = selection;
  if (query !== undefined) return query as SqlSource;
  if (queryText !== undefined) {
    if (columns) throw new RowpipeError('INVALID_OPTION', 'options.columns cannot be combined with options.query');
    return { sql: queryText };
  }
  const where = Object.fromEntries(conditions.map(({ column, value }) => [column, value]));
  const plain = Object.keys(where).length === conditions.length && conditions.every(({ operator }) => operator === '=');
  if (plain && joins.length === 0)
    return { table, columns, where, orderBy: orderBy.length > 0 ? orderBy : anyOrder ? false : undefined };
  const qualified = (column: string): string => (column.includes('.') ? column : `${table}.${column}`);
  const build = (...[kysely, inScope = () => []]: Parameters<TableQuery>): ReturnType<TableQuery> => {
    let select = kysely.selectFrom(table).selectAll(table);
    if (columns) select = select.clearSelect().select(columns.map(qualified)) as typeof select;
    for (const condition of inScope(table)) select = select.where(condition);
    for (const { kind, table, left, right } of joins) {
      select = select[kind as 'innerJoin'](table, (join) =>
        inScope(table).reduce((on, condition) => on.on(condition), join.onRef(qualified(left), '=', qualified(right))),
      ) as typeof select;
    }
    for (const column of joined) select = select.select((sql) => sql.ref(column).as(column)) as typeof select;
    for (const one of conditions) select = select.where((sql) => sqlCondition(sql, qualified(one.column), one));
    for (const { column, direction } of [...orderBy, ...primaryKey].map(sortOf)) {
      select = select.orderBy(qualified(column), direction);
    }
    return select;
  };
  return Object.assign(build, { tables: [table, ...joins.map((join) => join.table)] });
}
