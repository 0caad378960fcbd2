import type { ForeignKey } from '../contracts/index.ts';
import { readingsOf, type SqlColumn, type SqlTable } from '../sql/index.ts';
import { backtick } from './mysql-dialect.ts';
import { typeOfDeclared } from './mysql-types.ts';

/** Runs a query and gives its rows as arrays of text. */
export type Ask = (sql: string, parameters: unknown[]) => Promise<string[][]>;

const nameOf = (schema: string, table: string): string =>
  `if(${schema} = database(), ${table}, concat(${schema}, '.', ${table}))`;

const TABLE = `select t.table_schema, t.table_name, ${nameOf('t.table_schema', 't.table_name')}, t.table_type, e.transactions
  from information_schema.tables t left join information_schema.engines e on e.engine = t.engine
  where t.table_schema = coalesce(?, database()) and t.table_name = ?`;

const COLUMNS = `select column_name, data_type, column_type, is_nullable, column_default, extra, character_octet_length,
  character_set_name, collation_name, column_comment
  from information_schema.columns where table_schema = ? and table_name = ? order by ordinal_position`;

const INDEXES = `select index_name, non_unique, column_name, sub_part from information_schema.statistics
  where table_schema = ? and table_name = ? and index_type not in ('FULLTEXT', 'SPATIAL')
  order by index_name <> 'PRIMARY', index_name, seq_in_index`;

const TRIGGERS = 'select 1 from information_schema.triggers where event_object_schema = ? and event_object_table = ?';

/** The tables without transactions that a view names. */
const FRAGILE_BASES = `select 1 from information_schema.views v
  join information_schema.tables t on t.table_schema = v.table_schema
    and locate(concat('\`', t.table_schema, '\`.\`', t.table_name, '\`'), v.view_definition)
  join information_schema.engines e on e.engine = t.engine and e.transactions <> 'YES'
  where v.table_schema = ? and v.table_name = ?`;

/** MariaDB's JSON is `longtext` with this check. */
const JSON_CHECKS = `select check_clause from information_schema.check_constraints
  where constraint_schema = ? and table_name = ? and check_clause like 'json_valid(%'`;

function groupBy(rows: readonly string[][], keyOf: (row: string[]) => string): string[][][] {
  const groups = new Map<string, string[][]>();
  for (const row of rows) groups.set(keyOf(row), [...(groups.get(keyOf(row)) ?? []), row]);
  return [...groups.values()];
}

type NamedKey = { name: string; from: string; key: ForeignKey };

async function foreignKeys(ask: Ask, where: string, parameters: unknown[]): Promise<NamedKey[]> {
  const parts = await ask(
    `select constraint_name, ${nameOf('table_schema', 'table_name')}, column_name,
       ${nameOf('referenced_table_schema', 'referenced_table_name')}, referenced_column_name, table_schema, table_name
     from information_schema.key_column_usage where referenced_table_name is not null and ${where} order by 2, 1, ordinal_position`,
    parameters,
  );
  const keys: NamedKey[] = [];
  for (const key of groupBy(parts, ([name, from]) => `${from} ${name}`)) {
    const [[name, from, , table, , schema, owner]] = key;
    const [[rule] = ['']] = await ask(
      'select delete_rule from information_schema.referential_constraints where constraint_schema = ? and table_name = ? and constraint_name = ?',
      [schema, owner, name],
    );
    const onDelete = rule === 'CASCADE' ? 'cascade' : rule.startsWith('SET') ? 'set' : 'restrict';
    keys.push({
      name,
      from,
      key: { columns: key.map((part) => part[2]), table, references: key.map((part) => part[4]), onDelete },
    });
  }
  return keys;
}

async function findTable(ask: Ask, name: string): Promise<string[] | undefined> {
  for (const { schema, table } of readingsOf(name)) {
    const [found] = await ask(TABLE, [schema ?? null, table]);
    if (found) return found;
  }
  return undefined;
}

export async function referencesTo(ask: Ask, table: SqlTable): Promise<{ from: string; key: ForeignKey }[]> {
  const [schema, name] = (await findTable(ask, table.name)) ?? [];
  const keys = await foreignKeys(ask, 'referenced_table_schema = ? and referenced_table_name = ?', [schema, name]);
  return keys.map(({ from, key }) => ({ from, key }));
}

export async function tableNames(ask: Ask): Promise<string[]> {
  const rows = await ask(
    'select table_name from information_schema.tables where table_schema = database() order by 1',
    [],
  );
  return rows.map(([name]) => name);
}

/** `keyColumns` learns the column of each one-column index, since a duplicate is reported by the index's name. */
export async function describeTable(
  ask: Ask,
  wanted: string,
  isMariaDb: boolean,
  keyColumns: Map<string, string>,
): Promise<SqlTable | undefined> {
  const found = await findTable(ask, wanted);
  if (!found) return undefined;
  const [schema, table, name, kind, transactions] = found;
  const where = [schema, table];
  const jsonChecks = isMariaDb ? (await ask(JSON_CHECKS, where)).map(([clause]) => clause.replaceAll('"', '`')) : [];
  const columns = (await ask(COLUMNS, where)).map((row): SqlColumn => {
    const [column, base, declared, nullable, initial, extra, bytes, charset, collation, comment] = row;
    const type = typeOfDeclared({
      base,
      declared,
      comment,
      isJson: jsonChecks.includes(`json_valid(${backtick(column)})`),
    });
    const autoIncrement = extra.includes('auto_increment');
    return {
      name: column,
      type,
      declared,
      nullable: nullable === 'YES',
      // MariaDB spells a default of null as the word, and quotes text.
      hasDefault: autoIncrement || (initial !== null && !(isMariaDb && initial === 'NULL')),
      autoIncrement,
      computed: /(virtual|stored|persistent) generated|row (start|end)/i.test(extra),
      maxBytes: bytes === null ? undefined : Number(bytes),
      charset: charset ?? undefined,
      collation: collation ?? undefined,
      exactMatch: ['integer', 'uuid', 'date', 'boolean', 'enum', 'binary'].includes(type.kind),
    };
  });
  const indexes = groupBy(await ask(INDEXES, where), ([index]) => index).map((parts) => ({
    name: parts[0][0],
    unique: parts[0][1] === '0',
    names: parts.map((part) => part[2]),
    prefixed: parts.some((part) => part[3] !== null),
  }));
  for (const index of indexes) if (index.names.length === 1) keyColumns.set(index.name, index.names[0]);
  const plain = indexes.filter(({ names }) => names.every((column) => column !== null));
  const own = await foreignKeys(ask, 'table_schema = ? and table_name = ?', where);
  return {
    name,
    sql: `${backtick(schema)}.${backtick(table)}`,
    columns,
    primaryKey: indexes.find((index) => index.name === 'PRIMARY')?.names ?? [],
    uniqueKeys: plain.filter(({ unique }) => unique).map(({ names }) => names),
    indexes: plain.map(({ names }) => names),
    foreignKeys: own.map(({ key }) => key),
    constraints: new Map([
      ...plain.map((index) => [index.name, index.names] as const),
      ...own.map((one) => [one.name, one.key.columns] as const),
    ]),
    bulk: kind !== 'VIEW',
    transactional: kind === 'VIEW' ? (await ask(FRAGILE_BASES, where)).length === 0 : transactions === 'YES',
    isView: kind === 'VIEW',
    hasTriggers: (await ask(TRIGGERS, where)).length > 0,
    hasOtherUnique: indexes.some((index) => index.unique && (index.prefixed || !plain.includes(index))),
  };
}
