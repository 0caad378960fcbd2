import { invalidOption, isPlainObject, messageOf, type Row, RowpipeError, toText } from '@rowpipe/core';
import { parseJson } from '@rowpipe/text/json';
import type { MongoReaderOptions } from '../mongo/index.ts';
import { type Condition, sortOf, type TableSelection } from './selection.ts';

const MONGO_OPERATORS = { '=': '$eq', '!=': '$ne', '<': '$lt', '<=': '$lte', '>': '$gt', '>=': '$gte' };

function mongoCondition({ column, operator, value }: Condition): Row {
  if (operator === 'like') {
    const escaped = toText(value as string).replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
    return { [column]: new RegExp(`^${escaped.replaceAll('%', '.*').replaceAll('_', '.')}$`, 's') };
  }
  const among = Array.isArray(value) && { '=': '$in', '!=': '$nin' }[operator as string];
  return { [column]: { [among || MONGO_OPERATORS[operator]]: value } };
}

function parseQuery(query: string): MongoReaderOptions {
  const hint = 'Give a filter such as {"status": "paid"}, or a list of aggregation stages.';
  let value: unknown;
  try {
    value = parseJson(query);
  } catch (cause) {
    throw new RowpipeError('INVALID_OPTION', `options.query is not JSON (${messageOf(cause)})`, { hint, cause });
  }
  if (Array.isArray(value)) return { pipeline: value };
  if (isPlainObject(value)) return { filter: value };
  throw new RowpipeError('INVALID_OPTION', 'options.query is neither an object nor a list', { hint });
}

/** A selection as the options of `mongoReader`. */
export function mongoSelection(selection: TableSelection): MongoReaderOptions {
  const { conditions = [], joins = [], orderBy = [], primaryKey = [], columns, query, queryText } = selection;
  if (query !== undefined) return query as MongoReaderOptions;
  if (joins.length > 0)
    throw invalidOption('join', 'MongoDB has no joins', 'Use relate, or fromQuery with a $lookup stage.');
  const projection = columns && { _id: 0, ...Object.fromEntries(columns.map((name) => [name, 1])) };
  if (queryText !== undefined) return { ...parseQuery(queryText), projection };
  const sort = (orderBy.length > 0 ? orderBy : primaryKey).map(sortOf);
  return {
    filter: conditions.length > 0 ? { $and: conditions.map(mongoCondition) } : undefined,
    projection,
    sort:
      sort.length > 0
        ? Object.fromEntries(sort.map(({ column, direction }) => [column, direction === 'asc' ? 1 : -1]))
        : undefined,
  };
}
