import {
  doubleQuote,
  type EncodedRows,
  type Merged,
  type MergedRow,
  type MergePlan,
  rowDecoder,
  type SqlColumn,
} from '../sql/index.ts';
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
 * One statement that inserts and updates encoded rows, with one look at the table for each. `mergeResult` reads its
 * answer.
 *
 * It must fail where the rows cannot go together, so that the statements sent behind it are not run. SQL has no way to
 * raise an error, so it then divides by zero. A row that another run adds meanwhile fails on the unique index.
 */
export function mergeStatement(plan: MergePlan, rows: EncodedRows): { sql: string; parameters: Buffer[] } {
  const { table, key, values, whenMatched, insertsNew, returning } = plan;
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
  const returned = returning.map((column, at) => `, ${stored(column)} as r${at}`).join('');
  const named = returning.map((_, at) => `, r${at}`).join('');
  const ofInserted = returning.map(({ name }, at) => `, ${doubleQuote(name)} as r${at}`).join('');
  const savedRows = `union all select n, differs::int, null${named} from rowpipe_work where ${whenMatched === 'update'} and differs is not null
    ${insertsNew ? `union all select null, null, null${named} from rowpipe_inserted` : ''}`;
  const sql = `with rowpipe_rows as (
      select n, ${cast} from (select generate_series(0, (select ${rows.count - 1})) as n, ${unnested}) u),
    rowpipe_work as (
      select s.*, t.* from rowpipe_rows s
      left join lateral (select ${differs.join(' or ') || 'false'} as differs${returned} from ${table.sql} t where ${on} limit 1) t on true
      where ${whenMatched !== 'update' || returning.length > 0} or t.differs is not false),
    rowpipe_inserted as (${insertsNew ? `${insert} returning 1${ofInserted}` : 'select where false'}),
    rowpipe_updated as (${updated.length > 0 ? `${update} returning 1` : 'select where false'})
    select (select count(*) from rowpipe_inserted)
        / (not exists (select from rowpipe_rows s group by ${key.map(staged)} having count(*) > 1)
          and not exists (select from rowpipe_work where ${whenMatched === 'fail'} and differs is not null))::int,
      (select count(*) from rowpipe_updated),
      (select coalesce(json_agg(n order by n), '[]') from rowpipe_work where ${skipped.join(' or ') || 'false'})
      ${returning.map(() => ', null').join('')}
    ${returning.length > 0 ? savedRows : ''}`;
  return { sql, parameters: columnArrays(rows) };
}

/**
 * The answer's first row has the counts and the skipped indexes. With `returning`, there follow the matched rows, each
 * with its index and whether it differed, and then the inserted rows in their order.
 */
export function mergeResult({ returning }: MergePlan, count: number, answer: readonly unknown[][]): Merged {
  const [inserted, updated, skippedJson] = answer[0];
  const skipped: number[] = JSON.parse(skippedJson as string);
  const rows = answer.slice(1);
  const stored = rowDecoder(postgresDialect, returning, 3)(rows);
  const byIndex = new Array<MergedRow | null | undefined>(rows.length > 0 ? count : 0).fill(undefined);
  if (rows.length > 0) for (const index of skipped) byIndex[index] = null;
  for (let at = 0, free = 0; at < rows.length; at++) {
    const [matched, differs] = rows[at];
    while (matched === null && byIndex[free] !== undefined) free++;
    const index = matched === null ? free : Number(matched);
    const outcome = matched === null ? 'inserted' : differs === '1' ? 'updated' : 'unchanged';
    byIndex[index] = { index, outcome, stored: stored[at] };
  }
  const saved = byIndex.filter((row): row is MergedRow => Boolean(row));
  return { inserted: Number(inserted), updated: Number(updated), skipped, saved };
}
