import type { ColumnType } from '@rowpipe/core';
import type { ForeignKey } from '../contracts/index.ts';
import { doubleQuote, readingsOf, type SqlColumn, type SqlTable, withNativeType } from '../sql/index.ts';
import type { MoneyType } from './postgres-other-types.ts';
import { BUILT_IN } from './postgres-types.ts';

/** Runs a query and gives its rows as objects. */
export type Ask = <T>(sql: string, parameters?: unknown[]) => Promise<T[]>;

/** A table's name, with its schema only if it needs that to be found. */
export const nameOf = (table: string): string =>
  `(select case when pg_table_is_visible(r.oid) then r.relname::text else n.nspname || '.' || r.relname end
    from pg_class r join pg_namespace n on n.oid = r.relnamespace where r.oid = ${table})`;

export const columnsAt = (table: string, numbers: string): string =>
  `array(select a.attname from unnest(${numbers}) with ordinality k (number, place)
    left join pg_attribute a on a.attrelid = ${table} and a.attnum = k.number order by k.place)`;

export const OWN_SCHEMAS = "s.nspname !~ '^pg_' and s.nspname <> 'information_schema'";

const FOREIGN_KEYS = `select ${nameOf('c.conrelid')} as "from", ${nameOf('c.confrelid')} as "table",
  ${columnsAt('c.conrelid', 'c.conkey')} as columns, ${columnsAt('c.confrelid', 'c.confkey')} as "references",
  case c.confdeltype when 'c' then 'cascade' when 'n' then 'set' when 'd' then 'set' else 'restrict' end as "onDelete"
  from pg_constraint c where c.contype = 'f'`;

const COLUMNS = `select a.attname as name, a.atttypid::int8 as oid, a.atttypmod as modifier,
  format_type(a.atttypid, a.atttypmod) as declared, format_type(a.atttypid, -1) as unbounded,
  (with recursive b (oid, base, modifier) as (select t.oid, t.typbasetype, a.atttypmod union all
    select d.oid, d.typbasetype, greatest(b.modifier, p.typtypmod) from b join pg_type p on p.oid = b.oid join pg_type d on d.oid = b.base)
   select json_build_array(format_type(oid, modifier), format_type(oid, -1)) from b where base = 0) as base,
  not a.attnotnull as nullable, a.attgenerated <> '' as computed,
  a.atthasdef or a.attidentity <> '' or t.typdefault is not null as "hasDefault",
  a.attidentity <> '' or coalesce(pg_get_expr(d.adbin, d.adrelid) like 'nextval(%', false) as "autoIncrement",
  case when a.attcollation <> t.typcollation then quote_ident(n.nspname) || '.' || quote_ident(c.collname) end as collation,
  coalesce(c.collisdeterministic, true) as deterministic, has_column_privilege(a.attrelid, a.attnum, 'select') as readable
  from pg_attribute a join pg_type t on t.oid = a.atttypid
  left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
  left join pg_collation c on c.oid = a.attcollation left join pg_namespace n on n.oid = c.collnamespace
  where a.attrelid = to_regclass($1) and a.attnum > 0 and not a.attisdropped order by a.attnum`;

const INDEXES = `select (select relname from pg_class where oid = indexrelid) as name,
    indisprimary as "primary", indisunique or indisexclusion as "unique",
  indpred is null and indexprs is null and not indisexclusion as plain,
  indpred is not null and indexprs is null as partial,
  to_jsonb(pg_index) ->> 'indnullsnotdistinct' = 'true' as "nullsClash",
  ${columnsAt('indrelid', '(indkey::int2[])[0:indnkeyatts - 1]')} as names
  from pg_index where indrelid = to_regclass($1) and indisvalid order by indisprimary desc, indexrelid`;

/** What a table's partitions have and it has not. */
const PARTITIONS = `select
  exists (select from pg_partition_tree($1::regclass) p join pg_trigger on tgrelid = p.relid where not tgisinternal) as "hasTriggers",
  exists (select from pg_partition_tree($1::regclass) p join pg_index on indrelid = p.relid join pg_class i on i.oid = indexrelid
    where p.level > 0 and (indisunique or indisexclusion) and not i.relispartition) as "hasUnique"`;

const CHECKS = `select pg_get_expr(conbin, conrelid) as condition, ${columnsAt('conrelid', 'conkey')} as columns
  from pg_constraint where conrelid = to_regclass($1) and contype = 'c' and 0 < all (conkey) order by oid`;

const CONSTRAINTS = `select conname as name, ${columnsAt('conrelid', 'conkey')} as names
  from pg_constraint where conrelid = to_regclass($1) and 0 < all (conkey)`;

// A key has a copy for each partition of the table that it points at.
const OWN_FOREIGN_KEYS = `${FOREIGN_KEYS} and c.conrelid = to_regclass($1)
  and not exists (select from pg_constraint p where p.oid = c.conparentid and p.conrelid = c.conrelid) order by c.oid`;

const listOf = (query: string): string => `(select coalesce(json_agg(item), '[]') from (${query}) item)`;

/**
 * All of a table's description in one round trip. A trigger of type 7 runs before each inserted row. It may route the
 * row if the table has children, or if it creates them.
 */
const TABLE = `select ${nameOf('c.oid')} as name, c.oid::regclass::text as sql, c.relkind = 'v' as "isView",
  c.relkind in ('r', 'p') and not row_security_active(c.oid) and not c.relhasrules as bulk,
  c.relkind = 'p' as partitioned,
  exists (select from pg_trigger where tgrelid = c.oid and not tgisinternal)
    or (c.relkind = 'v' and exists (select from pg_rewrite where ev_class = c.oid and ev_type <> '1')) as "hasTriggers",
  c.relkind = 'r' and exists (select from pg_trigger g join pg_proc f on f.oid = tgfoid
    where tgrelid = c.oid and tgtype & 7 = 7 and (c.relhassubclass or prosrc ~* 'inherits')) as "routesRows",
  not has_database_privilege(current_database(), 'temporary') as "noTemporaryTables",
    ${listOf(COLUMNS)} as columns, ${listOf(INDEXES)} as indexes, ${listOf(CHECKS)} as checks,
    ${listOf(OWN_FOREIGN_KEYS)} as "foreignKeys", ${listOf(CONSTRAINTS)} as constraints
  from pg_class c where c.oid = to_regclass($1) and c.relkind in ('r', 'p', 'v', 'm', 'f')`;

const TYPE = `select typname as name, typbasetype::int8 as base, typtypmod as modifier, typtype = 'e' as "isEnum",
  format_type(oid, $2) as declared, scale(0::money::numeric) as places,
  case when typdelim = ',' and oid = (select e.typarray from pg_type e where e.oid = t.typelem) then typelem::int8 else 0 end as item,
  array(select enumlabel from pg_enum where enumtypid = t.oid order by enumsortorder) as labels
  from pg_type t where oid = $1`;

type FoundTable = Pick<SqlTable, 'name' | 'sql' | 'isView' | 'bulk' | 'hasTriggers' | 'checks'> & {
  partitioned: boolean;
  columns: FoundColumn[];
  indexes: FoundIndex[];
  foreignKeys: FoundKey[];
  constraints: { name: string; names: string[] }[];
};
type FoundKey = ForeignKey & { from: string };

type FoundColumn = Omit<SqlColumn, 'type' | 'exactMatch'> & {
  oid: number;
  modifier: number;
  deterministic: boolean;
  readable: boolean;
  /** The type under any domains, with and without its size. */
  base: [declared: string, unbounded: string];
};

type FoundIndex = {
  name: string;
  primary: boolean;
  unique: boolean;
  plain: boolean;
  partial: boolean;
  nullsClash: boolean | null;
  names: string[];
};

type FoundType = {
  name: string;
  declared: string;
  base: number;
  modifier: number;
  isEnum: boolean;
  item: number;
  labels: string[];
  /** The decimal places of the server's currency. */
  places: number;
};

const JSON_OID = 114;

const native = (type: ColumnType, ...declarations: string[]): ColumnType =>
  withNativeType(type, { engine: 'postgres', declarations: [...new Set(declarations)] });

function scalarOf({ name, isEnum, labels, places }: FoundType): ColumnType | MoneyType {
  if (isEnum) return { kind: 'enum', values: labels };
  if (name === 'citext') return { kind: 'text' };
  return { kind: 'other', name, ...(name === 'money' && places !== 2 && { places }) };
}

/** Reads the catalogue. */
export class PostgresSchema {
  readonly #ask: Ask;

  constructor(ask: Ask) {
    this.#ask = ask;
  }

  /** Not cached, since an enum can gain labels while a pool lives. */
  async typeOf(oid: number, modifier: number): Promise<ColumnType> {
    const builtIn = BUILT_IN[oid]?.(modifier);
    if (builtIn) return oid === JSON_OID ? native(builtIn, 'json') : builtIn;
    const [type] = await this.#ask<FoundType>(TYPE, [oid, modifier]);
    if (type.base) return this.typeOf(type.base, type.modifier);
    return native(
      type.item ? { kind: 'array', of: await this.typeOf(type.item, modifier) } : scalarOf(type),
      type.declared,
    );
  }

  async #find(name: string): Promise<FoundTable | undefined> {
    // In lower case last, as the server would fold the name if it were written without quotes.
    for (const { schema, table } of [...readingsOf(name), ...readingsOf(name.toLowerCase())]) {
      const quoted = (schema === undefined ? [table] : [schema, table]).map(doubleQuote).join('.');
      const [found] = await this.#ask<FoundTable>(TABLE, [quoted]);
      if (found) return found;
    }
    return undefined;
  }

  async describe(name: string): Promise<SqlTable | undefined> {
    const found = await this.#find(name);
    if (!found) return undefined;
    const { partitioned, indexes, ...table } = found;
    const columns: SqlColumn[] = [];
    for (const { oid, modifier, deterministic, readable, collation, base, ...column } of table.columns) {
      const type = native(await this.typeOf(oid, modifier), column.declared, base[0]);
      const plainText = (oid === 25 || oid === 1043) && deterministic;
      const exactMatch = plainText || ['integer', 'uuid', 'date', 'boolean', 'enum', 'binary'].includes(type.kind);
      // A cast to a domain cuts a value to the domain's size, which `coerce` cannot check for such a type.
      const sizes =
        type.kind === 'other' ? { unbounded: base[1], baseDeclared: base[0] } : base[1] === 'name' && { maxBytes: 63 };
      columns.push({
        ...column,
        ...sizes,
        ...(!readable && { unreadable: true }),
        type,
        baseType: base[1],
        collation: collation ?? undefined,
        exactMatch,
      });
    }
    const plain = indexes.filter((index) => index.plain);
    const [partitions] = partitioned
      ? await this.#ask<{ hasTriggers: boolean; hasUnique: boolean }>(PARTITIONS, [table.sql])
      : [];
    return {
      ...table,
      hasTriggers: table.hasTriggers || partitions?.hasTriggers === true,
      columns,
      primaryKey: indexes.find(({ primary }) => primary)?.names ?? [],
      uniqueKeys: plain.filter(({ unique }) => unique).map(({ names }) => names),
      indexes: plain.map(({ names }) => names),
      foreignKeys: table.foreignKeys.map(({ from, ...key }) => key),
      constraints: new Map([...plain, ...table.constraints].map(({ name, names }) => [name, names])),
      transactional: true,
      partialKeys: indexes.filter(({ unique, partial }) => unique && partial).map(({ names }) => names),
      hasOtherUnique:
        partitions?.hasUnique || indexes.some((index) => index.unique && (!index.plain || index.nullsClash)),
    };
  }

  async referencesTo(table: SqlTable): Promise<{ from: string; key: ForeignKey }[]> {
    const sql = `${FOREIGN_KEYS} and c.confrelid = $1::regclass order by c.oid`;
    return (await this.#ask<FoundKey>(sql, [table.sql])).map(({ from, ...key }) => ({ from, key }));
  }

  async tableNames(): Promise<string[]> {
    const found = await this.#ask<{ name: string }>(
      `select ${nameOf('c.oid')} as name from pg_class c join pg_namespace s on s.oid = c.relnamespace
       where c.relkind in ('r', 'p', 'v', 'm', 'f') and not c.relispartition and ${OWN_SCHEMAS} order by 1`,
    );
    return found.map(({ name }) => name);
  }

  async knownTypes(declarations: readonly string[]): Promise<string[]> {
    const sql = 'select name from unnest($1::text[]) name where to_regtype(name) is not null';
    return (await this.#ask<{ name: string }>(sql, [declarations])).map(({ name }) => name);
  }
}
