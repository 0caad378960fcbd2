import { doubleQuote, type EncodedRows, type MergePlan, type SqlColumn } from '../sql/index.ts';
import { castTo } from './postgres-cast.ts';
import { postgresDialect } from './postgres-dialect.ts';
import type { BinaryData } from './row-encoder.ts';

/** One dimension, a flag for nulls, the items' type, their number, and the index of the first. */
const ARRAY_HEADER_BYTES = 20;
/** Up to this length, a loop beats the call into `Buffer.copy`. */
const SHORT_CELL = 64;

/** An array for each column. An item of a binary array has the same form as a cell of binary COPY. */
function columnArrays({ count, data }: EncodedRows): Buffer[] {
  const { bytes, types } = data as BinaryData;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const width = types.length;
  const sizes = new Int32Array(width).fill(ARRAY_HEADER_BYTES);
  for (let at = 0; at < bytes.length; ) {
    at += 2;
    for (let column = 0; column < width; column++) {
      const size = 4 + Math.max(0, view.getInt32(at));
      sizes[column] += size;
      at += size;
    }
  }
  const arrays = types.map(({ oid }, column) => {
    const array = Buffer.allocUnsafe(sizes[column]);
    for (const [word, value] of [1, 1, oid, count, 1].entries()) array.writeInt32BE(value, word * 4);
    return array;
  });
  const filled = sizes.fill(ARRAY_HEADER_BYTES);
  for (let at = 0; at < bytes.length; ) {
    at += 2;
    for (let column = 0; column < width; column++) {
      const end = at + 4 + Math.max(0, view.getInt32(at));
      const array = arrays[column];
      let to = filled[column];
      if (end - at > SHORT_CELL) to += bytes.copy(array, to, at, end);
      else while (at < end) array[to++] = bytes[at++];
      filled[column] = to;
      at = end;
    }
  }
  return arrays;
}

/**
 * One statement that inserts and updates encoded rows, with one look at the table for each. Its result is the number
 * of inserted and of updated rows, and the indexes of the skipped ones.
 *
 * It must fail where the rows cannot go together, so that the statements sent behind it are not run. SQL has no way to
 * raise an error, so it then divides by zero. A row that another run adds meanwhile fails on the unique index.
 */
export function mergeStatement(plan: MergePlan, rows: EncodedRows): { sql: string; parameters: Buffer[] } {
  const { table, key, values, whenMatched, insertsNew } = plan;
  const { columns } = rows;
  const { types } = rows.data as BinaryData;
  const staged = (column: SqlColumn): string => `s.c${columns.indexOf(column)}`;
  const stored = ({ name }: SqlColumn): string => `t.${doubleQuote(name)}`;
  // Behind a subquery the arrays look short to the planner, which then uses the key's index and never scans the table.
  const unnested = types.map(({ name }, at) => `unnest((select $${at + 1}::${name}[])) as c${at}`);
  const cast = columns.map((column, at) => `${castTo(column, `c${at}`)} as c${at}`);
  const on = key.map((column) => `${stored(column)} = ${staged(column)}`).join(' and ');
  const updated = whenMatched === 'update' ? values : [];
  const differs = updated.map((column) => postgresDialect.differs(column, stored(column), staged(column)));
  const insert = postgresDialect.insert(
    table,
    columns,
    `select ${columns.map(staged)} from rowpipe_work s where differs is null and ${insertsNew} order by n`,
  );
  const update = postgresDialect.update(
    {
      stage: '(select * from rowpipe_work where differs)',
      table: table.sql,
      key,
      on,
      readable: columns,
      indexed: true,
    },
    [...updated, ...(plan.touched ? [plan.touched] : [])].map((column) => [doubleQuote(column.name), staged(column)]),
  );
  const skipped = [!insertsNew && 'differs is null', whenMatched === 'skip' && 'differs is not null'].filter(Boolean);
  const sql = `with rowpipe_rows as (
      select n, ${cast} from (select generate_series(0, (select ${rows.count - 1})) as n, ${unnested}) u),
    rowpipe_work as (
      select s.*, t.differs from rowpipe_rows s
      left join lateral (select ${differs.join(' or ') || 'false'} as differs from ${table.sql} t where ${on} limit 1) t on true
      where ${whenMatched !== 'update'} or t.differs is not false),
    rowpipe_inserted as (${insertsNew ? `${insert} returning 1` : 'select where false'}),
    rowpipe_updated as (${updated.length > 0 ? `${update} returning 1` : 'select where false'})
    select 1 / (not exists (select from rowpipe_rows s group by ${key.map(staged)} having count(*) > 1)
        and not exists (select from rowpipe_work where ${whenMatched === 'fail'} and differs is not null))::int,
      (select count(*) from rowpipe_inserted), (select count(*) from rowpipe_updated),
      (select coalesce(json_agg(n order by n), '[]') from rowpipe_work where ${skipped.join(' or ') || 'false'})`;
  return { sql, parameters: columnArrays(rows) };
}
