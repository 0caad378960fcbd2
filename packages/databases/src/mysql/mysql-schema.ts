import type { ColumnType } from '@rowpipe/core';
import type { ForeignKey } from '../contracts/index.ts';
import { readingsOf, type SqlColumn, type SqlTable, withNativeType } from '../sql/index.ts';
import { backtick } from './mysql-dialect.ts';
import type { Server } from './mysql-settings.ts';
import { typeOfDeclared } from './mysql-types.ts';

/** Runs a query and gives its rows as arrays of text. */
export type Ask = (sql: string, parameters: unknown[]) => Promise<string[][]>;

/** What describing a table needs of a connection. */
export interface Catalogue {
  readonly ask: Ask;
  /** The types of a query's result; none if the account may not run it. */
  typesOf(sql: string): Promise<(ColumnType | undefined)[]>;
  readonly server: Server;
  /** Learns the column of each one-column index, since a duplicate is reported by the index's name. */
  readonly keyColumns: Map<string, string>;
}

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

/** Without this privilege, the list of triggers may be empty although there are some. A role's does not show here. */
const TRIGGER_PRIVILEGE = `select 1 from information_schema.user_privileges where privilege_type = 'TRIGGER' and grantee = ?
  union all select 1 from information_schema.schema_privileges
    where privilege_type = 'TRIGGER' and grantee = ? and ? like table_schema
  union all select 1 from information_schema.table_privileges
    where privilege_type = 'TRIGGER' and grantee = ? and table_schema = ? and table_name = ?`;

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
    // MariaDB hides the rule from an account that can only read the table, which must then assume the worst.
    const [[rule] = ['CASCADE']] = await ask(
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

async function mayHaveTriggers({ ask, server }: Catalogue, schema: string, table: string): Promise<boolean> {
  if ((await ask(TRIGGERS, [schema, table])).length > 0) return true;
  // MariaDB lists them for any account that may write to the table.
  if (server.isMariaDb && server.release >= 1011) return false;
  const { account } = server;
  return (await ask(TRIGGER_PRIVILEGE, [account, account, schema, account, schema, table])).length === 0;
}

/** The columns whose type only a result tells: MariaDB's JSON for some accounts, and MySQL 8's unsigned booleans. */
async function typesByResult(
  { typesOf, server }: Catalogue,
  table: string,
  rows: readonly string[][],
): Promise<Map<string, ColumnType>> {
  const doubtful = server.isMariaDb ? 'longtext' : 'tinyint unsigned';
  const names = rows.filter(([, , declared]) => declared === doubtful).map(([name]) => name);
  const types = names.length > 0 ? await typesOf(`select ${names.map(backtick)} from ${table}`) : [];
  return new Map(
    types.flatMap((type, at) => (type?.kind === 'json' || type?.kind === 'boolean' ? [[names[at], type]] : [])),
  );
}

/** What a created table needs to have the same type. Its text is utf8mb4, whatever the source's is. */
function withDeclaration(type: ColumnType, base: string, declared: string): ColumnType {
  const byComment = (type.kind === 'instant' && base === 'datetime') || (type.kind === 'uuid' && base === 'char');
  if (byComment || ['json', 'enum', 'date'].includes(type.kind)) return type;
  // Without `null`, a first TIMESTAMP may be made to follow the clock.
  const declaration =
    base === 'timestamp' ? `${declared} null` : base === 'set' ? `${declared} collate utf8mb4_bin` : declared;
  return withNativeType(type, {
    engine: 'mysql',
    declarations: [declaration.replace('geomcollection', 'geometrycollection')],
  });
}

async function describeColumns(catalogue: Catalogue, schema: string, table: string): Promise<SqlColumn[]> {
  const { ask, server } = catalogue;
  const checks = server.isMariaDb ? await ask(JSON_CHECKS, [schema, table]) : [];
  const jsonChecks = checks.map(([clause]) => clause.replaceAll('"', '`'));
  const rows = await ask(COLUMNS, [schema, table]);
  const shown = await typesByResult(catalogue, `${backtick(schema)}.${backtick(table)}`, rows);
  return rows.map(([name, base, declared, nullable, initial, extra, bytes, charset, collation, comment]) => {
    const isJson = jsonChecks.includes(`json_valid(${backtick(name)})`);
    const type = shown.get(name) ?? typeOfDeclared({ base, declared, comment, isJson });
    const autoIncrement = extra.includes('auto_increment');
    const zeroDefault = nullable !== 'YES' && /^(date|timestamp)/.test(base) && /^'?0000-00-00/.test(initial ?? '');
    // In another character set, the same number of bytes holds more characters.
    const widens = base.endsWith('text') && !charset.startsWith('utf8');
    return {
      name,
      type: widens ? type : withDeclaration(type, base, declared),
      declared,
      nullable: nullable === 'YES',
      // MariaDB spells a default of null as the word, and quotes text.
      hasDefault: autoIncrement || (initial !== null && !(server.isMariaDb && initial === 'NULL')),
      autoIncrement,
      computed: /(virtual|stored|persistent) generated|row (start|end)/i.test(extra),
      maxBytes: bytes === null ? undefined : Number(bytes),
      charset: charset ?? undefined,
      collation: collation ?? undefined,
      exactMatch: ['integer', 'uuid', 'date', 'boolean', 'enum', 'binary'].includes(type.kind),
      invisible: /invisible/i.test(extra),
      ownNotation: base === 'bit',
      nullCell: zeroDefault ? initial.replaceAll("'", '') : undefined,
      replacesNull: base === 'timestamp',
    };
  });
}

export async function describeTable(catalogue: Catalogue, wanted: string): Promise<SqlTable | undefined> {
  const { ask, keyColumns } = catalogue;
  const found = await findTable(ask, wanted);
  if (!found) return undefined;
  const [schema, table, name, kind, transactions] = found;
  const where = [schema, table];
  const columns = await describeColumns(catalogue, schema, table);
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
    hasTriggers: await mayHaveTriggers(catalogue, schema, table),
    hasOtherUnique: indexes.some((index) => index.unique && (index.prefixed || !plain.includes(index))),
  };
}
