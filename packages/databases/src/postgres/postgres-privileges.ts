import { columnNames, doubleQuote, type SqlColumn, type SqlTable, type TableAccess } from '../sql/index.ts';
import { MOST_HELD_BYTES } from './held-rows.ts';
import type { Ask } from './postgres-schema.ts';
import { SEQUENCE_OF_COLUMN } from './postgres-sequences.ts';

const lacking = (privilege: string, names: string): string =>
  `array(select name from unnest(${names}::text[]) name where not has_column_privilege(c.oid, name, '${privilege}'))`;

/** An identity draws its ids without any privilege, and a default does not. */
const LACKING = `select quote_ident(current_user) as role, quote_ident(current_database()) as database,
  ${lacking('select', '$2')} as "SELECT", ${lacking('insert', '$3')} as "INSERT", ${lacking('update', '$4')} as "UPDATE",
  has_table_privilege(c.oid, 'delete') as "mayDelete",
  array(select s.seqrelid::regclass::text from pg_attribute a join pg_sequence s on ${SEQUENCE_OF_COLUMN}
    where a.attrelid = c.oid and a.atthasdef and a.attname <> all ($3) and not has_sequence_privilege(s.seqrelid, 'usage, update')) as sequences,
  case when $5 then (select sum(pg_table_size(relid)) from (select c.oid union select relid from pg_partition_tree(c.oid)) p (relid)) end as bytes
  from pg_class c where c.oid = $1::regclass`;

type Lacking = Record<'SELECT' | 'INSERT' | 'UPDATE' | 'sequences', string[]> & {
  role: string;
  database: string;
  mayDelete: boolean;
  bytes: number | null;
};

/** `Connection.missingGrants`. Where some of the columns are granted, it asks only for the others. */
export async function missingGrants(ask: Ask, table: SqlTable, access: TableAccess): Promise<string[]> {
  const holdsRows = access.setsAside === 'rows' && table.noTemporaryTables === true;
  const lists = [access.select, access.insert, access.update].map(columnNames);
  const [found] = await ask<Lacking>(LACKING, [table.sql, ...lists, holdsRows]);
  const privilege = (name: 'SELECT' | 'INSERT' | 'UPDATE', needed: readonly SqlColumn[]): string[] => {
    if (found[name].length === 0) return [];
    return [found[name].length === needed.length ? name : `${name} (${found[name].map(doubleQuote).join(', ')})`];
  };
  const onTable = [
    ...privilege('SELECT', access.select),
    ...privilege('INSERT', access.insert),
    ...privilege('UPDATE', access.update),
    ...(access.delete && !found.mayDelete ? ['DELETE'] : []),
  ];
  const sequences = access.insert.length > 0 ? found.sequences : [];
  return [
    ...(onTable.length > 0 ? [`${onTable.join(', ')} ON ${table.sql}`] : []),
    ...sequences.map((sequence) => `USAGE ON SEQUENCE ${sequence}`),
    ...((found.bytes ?? 0) > MOST_HELD_BYTES ? [`TEMPORARY ON DATABASE ${found.database}`] : []),
  ].map((what) => `GRANT ${what} TO ${found.role}`);
}

/** Has a row if the account may not create a table in the schema `$1`, or by default the current one. */
export const CREATE_GRANT = `select format('GRANT CREATE ON SCHEMA %I TO %I', nspname, current_user) as "grant" from pg_namespace
  where nspname = coalesce($1, current_schema()) and not has_schema_privilege(oid, 'create')`;
