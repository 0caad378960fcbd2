import { columnOf, doubleQuote, type LaggingId, type SqlTable } from '../sql/index.ts';
import type { Ask } from './postgres-schema.ts';

/** Without the right to set a sequence, ids are drawn until it has passed. This many take a few seconds. */
const MOST_DRAWN = 10_000_000n;

interface Sequence {
  /** Its column. */
  readonly name: string;
  readonly sequence: string;
  readonly step: string;
  /** Null if no id has been drawn since it was made or restarted, or if the account may not know. */
  readonly last: string | null;
  readonly maySelect: boolean;
  readonly mayDraw: boolean;
  readonly maySet: boolean;
  readonly role: string;
}

/** The sequences that a column's default or identity draws on, for the column `a` of pg_attribute. */
export const SEQUENCE_OF_COLUMN = `s.seqrelid in (
  select p.objid from pg_depend p where p.classid = 'pg_class'::regclass and p.refclassid = 'pg_class'::regclass
    and p.refobjid = a.attrelid and p.refobjsubid = a.attnum and p.deptype = 'i'
  union select p.refobjid from pg_attrdef d join pg_depend p on p.classid = 'pg_attrdef'::regclass and p.objid = d.oid
    where d.adrelid = a.attrelid and d.adnum = a.attnum)`;

function sequencesOf(ask: Ask, table: SqlTable): Promise<Sequence[]> {
  const ids = table.columns.filter((one) => one.autoIncrement && one.type.kind === 'integer');
  return ask(
    `select a.attname as name, s.seqrelid::regclass::text as sequence, s.seqincrement::text as step,
       case when has_sequence_privilege(s.seqrelid, 'usage, select') then pg_sequence_last_value(s.seqrelid)::text end as last,
       has_sequence_privilege(s.seqrelid, 'select') as "maySelect", has_sequence_privilege(s.seqrelid, 'usage, update') as "mayDraw",
       has_sequence_privilege(s.seqrelid, 'update') as "maySet", quote_ident(current_user) as role
     from pg_attribute a join pg_sequence s on s.seqincrement > 0 and ${SEQUENCE_OF_COLUMN}
     where a.attrelid = $1::regclass and a.attname = any ($2) and not a.attisdropped`,
    [table.sql, ids.map(({ name }) => name)],
  );
}

async function bigintOf(ask: Ask, sql: string, parameters?: unknown[]): Promise<bigint | undefined> {
  const [{ value }] = await ask<{ value: string | null }>(`select (${sql})::text as value`, parameters);
  return value === null ? undefined : BigInt(value);
}

const greatestId = (ask: Ask, table: SqlTable, { name }: Sequence): Promise<bigint | undefined> =>
  bigintOf(ask, `select max(${doubleQuote(name)}) from ${table.sql}`);

/** The number below the first that the sequence may still give, if that can be known without drawing one. */
async function positionOf(ask: Ask, { sequence, last, maySelect }: Sequence): Promise<bigint | undefined> {
  if (last !== null) return BigInt(last);
  return maySelect ? bigintOf(ask, `select last_value::numeric - (not is_called)::int from ${sequence}`) : undefined;
}

/** Gives whether the sequence is now past the greatest id. */
async function catchUp(ask: Ask, table: SqlTable, found: Sequence): Promise<boolean> {
  const { sequence, step, mayDraw, maySet } = found;
  const most = await greatestId(ask, table, found);
  if (most === undefined) return true;
  const drawOne = async (): Promise<bigint | undefined> =>
    mayDraw ? bigintOf(ask, 'nextval($1)', [sequence]) : undefined;
  const position = (await positionOf(ask, found)) ?? (await drawOne());
  if (position === undefined) return false;
  if (position >= most) return true;
  if (maySet) {
    // Another session may have drawn ids meanwhile.
    const last = found.maySelect ? `(select last_value from ${sequence})` : 'nextval($1)';
    await ask(`select setval($1, greatest($2::int8, ${last}))`, [sequence, String(most)]);
    return true;
  }
  const draws = (most - position + BigInt(step) - 1n) / BigInt(step);
  if (!mayDraw || draws > MOST_DRAWN) return false;
  await ask('select count(nextval($1)) from (select generate_series(1, $2::int)) n', [sequence, String(draws)]);
  return true;
}

/** `Connection.catchUpIds`. A sequence moves forwards to its column's greatest value, and never back. */
export async function catchUpIds(ask: Ask, table: SqlTable): Promise<string[]> {
  const grants: string[] = [];
  for (const found of await sequencesOf(ask, table)) {
    const { name, sequence, role } = found;
    const { unreadable } = columnOf(table, name);
    if (!unreadable && (await catchUp(ask, table, found))) continue;
    if (unreadable) grants.push(`GRANT SELECT (${doubleQuote(name)}) ON ${table.sql} TO ${role}`);
    if (!found.maySet) grants.push(`GRANT SELECT, UPDATE ON SEQUENCE ${sequence} TO ${role}`);
  }
  return grants;
}

export async function laggingIds(ask: Ask, table: SqlTable): Promise<LaggingId[]> {
  const lagging: LaggingId[] = [];
  for (const found of await sequencesOf(ask, table)) {
    const column = columnOf(table, found.name);
    const most = found.mayDraw && !column.unreadable ? await greatestId(ask, table, found) : undefined;
    if (most !== undefined && most > ((await positionOf(ask, found)) ?? 0n))
      lagging.push({ column, most, step: BigInt(found.step) });
  }
  return lagging;
}
