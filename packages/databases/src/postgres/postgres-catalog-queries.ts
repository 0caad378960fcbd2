import { columnsAt, nameOf, OWN_SCHEMAS } from './postgres-schema.ts';

/** The queries that describe a whole table. Each takes its quoted name. */

const extensionOf = (catalog: string, oid: string): string =>
  `(select x.extname::text from pg_depend m join pg_extension x on x.oid = m.refobjid
    where m.classid = ${catalog} and m.objid = ${oid} and m.deptype = 'e')`;

/** The extensions that an object needs, and whether it calls a function of the user's, which is not copied. */
const needsOf = (catalog: string, oid: string): string =>
  `(select json_build_object('extensions', coalesce(json_agg(extension) filter (where extension is not null), '[]'),
      'function', coalesce(bool_or(extension is null and refclassid = any ('{pg_proc,pg_operator,pg_opclass}'::regclass[])), false))
    from (select p.refclassid, ${extensionOf('p.refclassid', 'p.refobjid')} as extension
      from pg_depend p where p.classid = '${catalog}'::regclass and p.objid = ${oid}) found)`;

export const OBJECTS = `select ${nameOf('c.oid')} as name, case c.relkind when 'v' then 'view'
    when 'm' then 'materialized view' when 'f' then 'foreign table' when 'S' then 'sequence' else 'table' end as kind
  from pg_class c join pg_namespace s on s.oid = c.relnamespace
  where c.relkind in ('r', 'p', 'v', 'm', 'f', 'S') and not c.relispartition and ${OWN_SCHEMAS}
    and ${extensionOf("'pg_class'::regclass", 'c.oid')} is null
    and (c.relkind <> 'S' or not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'i'
      or classid = 'pg_attrdef'::regclass and refobjid = c.oid))
  union all select p.proname::text, 'routine' from pg_proc p join pg_namespace s on s.oid = p.pronamespace
  where ${OWN_SCHEMAS} and ${extensionOf("'pg_proc'::regclass", 'p.oid')} is null order by 1`;

export const USED_NAMES = `select c.relname::text as name, ${nameOf('coalesce(i.indrelid, c.oid)')} as "table"
  from pg_class c join pg_namespace s on s.oid = c.relnamespace left join pg_index i on i.indexrelid = c.oid where ${OWN_SCHEMAS}
  union select conname::text, ${nameOf('conrelid')} from pg_constraint where contype = 'f'`;

export const COLUMNS = `select a.attname::text as name, a.atttypid::int8 as oid, a.attidentity::text as identity,
    a.attgenerated::text as generated, pg_get_expr(d.adbin, d.adrelid) as expression, ${needsOf('pg_attrdef', 'd.oid')} as needs,
    col_description(a.attrelid, a.attnum) as comment,
    (select collnamespace = 'pg_catalog'::regnamespace from pg_collation where oid = a.attcollation) as "builtInCollation",
    (select json_build_object('sql', q.seqrelid::regclass::text, 'type', format_type(q.seqtypid, null),
        'options', format('increment by %s minvalue %s maxvalue %s start with %s%s', q.seqincrement, q.seqmin, q.seqmax,
          q.seqstart, case when q.seqcycle then ' cycle' end),
        'owned', q.seqrelid = pg_get_serial_sequence($1::text, a.attname)::regclass, 'step', q.seqincrement::text,
        'readable', has_sequence_privilege(q.seqrelid, 'select'))
      from pg_sequence q where q.seqrelid = pg_get_serial_sequence($1::text, a.attname)::regclass or q.seqrelid in
        (select refobjid from pg_depend where classid = 'pg_attrdef'::regclass and objid = d.oid) limit 1) as sequence
  from pg_attribute a left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
  where a.attrelid = $1::text::regclass and a.attnum > 0 and not a.attisdropped order by a.attnum`;

export const INDEXES = `select c.relname::text as name, i.indisunique as "unique", i.indisprimary as "primary",
    pg_get_indexdef(i.indexrelid) as definition, ${needsOf('pg_class', 'c.oid')} as needs,
    (select pg_get_constraintdef(oid) from pg_constraint where conindid = c.oid and contype in ('p', 'u', 'x')) as "constraint",
    i.indpred is null and i.indexprs is null and not i.indisexclusion and m.amname in ('btree', 'hash')
      and to_jsonb(i) ->> 'indnullsnotdistinct' is distinct from 'true' as plain,
    to_json(${columnsAt('i.indrelid', '(i.indkey::int2[])[0:i.indnkeyatts - 1]')}) as names, i.indoption::text as options
  from pg_index i join pg_class c on c.oid = i.indexrelid join pg_am m on m.oid = c.relam
  where i.indrelid = $1::regclass and i.indisvalid order by i.indisprimary desc, c.relname`;

export const CHECKS = `select conname::text as name, pg_get_constraintdef(c.oid) as definition, convalidated as valid,
    ${needsOf('pg_constraint', 'c.oid')} as needs, to_json(${columnsAt('conrelid', 'conkey')}) as columns
  from pg_constraint c where conrelid = $1::regclass and contype = 'c' order by conname`;

const actionOf = (code: string): string =>
  `case ${code} when 'c' then 'cascade' when 'n' then 'set null' when 'd' then 'set default' when 'r' then 'restrict' else 'no action' end`;

// A key has a copy for each partition of the table that it points at.
export const FOREIGN_KEYS = `select conname::text as name, to_json(${columnsAt('conrelid', 'conkey')}) as columns,
    ${nameOf('confrelid')} as "table", to_json(${columnsAt('confrelid', 'confkey')}) as "references",
    ${actionOf('confdeltype')} || coalesce(substring(pg_get_constraintdef(c.oid) from 'ON DELETE SET (?:NULL|DEFAULT)( \\(.*\\))'), '') as "onDelete",
    ${actionOf('confupdtype')} as "onUpdate", not convalidated as unchecked, confmatchtype = 'f' as "matchFull",
    case when condeferred then 'deferrable initially deferred' when condeferrable then 'deferrable' end as timing
  from pg_constraint c where conrelid = $1::regclass and contype = 'f' and conparentid = 0 order by conname`;

export const ATTACHED = `select 'trigger' as kind, tgname::text as name from pg_trigger where tgrelid = $1::regclass and not tgisinternal
  union all select 'policy', polname::text from pg_policy where polrelid = $1::regclass
  union all select 'rule', rulename::text from pg_rewrite where ev_class = $1::regclass
  union all select 'partitioning', pg_get_partkeydef(oid) from pg_class where oid = $1::regclass and relkind = 'p'
  union all select 'inheritance', inhrelid::regclass::text from pg_inherits join pg_class c on c.oid = inhparent
    where inhparent = $1::regclass and c.relkind = 'r'
  union all select 'object of a partition', kind || ' ' || name from pg_partition_tree($1::regclass) p, lateral (
      select 'index' as kind, c.relname::text as name from pg_index join pg_class c on c.oid = indexrelid
        where indrelid = p.relid and not c.relispartition
      union all select 'constraint', conname::text from pg_constraint
        where conrelid = p.relid and contype in ('c', 'f') and coninhcount = 0 and conparentid = 0
      union all select 'trigger', tgname::text from pg_trigger where tgrelid = p.relid and not tgisinternal
        and tgname not in (select tgname from pg_trigger where tgrelid = $1::regclass)) own
    where p.level > 0
  union all select 'comment', description from pg_description where objoid = $1::regclass and classoid = 'pg_class'::regclass and objsubid = 0`;

/** Takes a type's OID. `parts` are the types that it is made of, and `definition` follows its name in `create`. */
export const TYPE = `select format_type(t.oid, null) as sql, t.typnamespace = 'pg_catalog'::regnamespace as "builtIn",
    t.typtype = 'd' as "isDomain", t.typcategory = 'A' and t.typtype = 'b' as "isArray", ${extensionOf("'pg_type'::regclass", 't.oid')} as extension,
    case when not pg_type_is_visible(t.oid) then (select nspname::text from pg_namespace where oid = t.typnamespace) end as schema,
    to_json(array(select x::int8 from unnest(array[t.typelem, t.typbasetype]
      || array(select atttypid from pg_attribute where attrelid = t.typrelid and attnum > 0 and not attisdropped)
      || array(select rngsubtype from pg_range where rngtypid = t.oid)) x where x <> 0)) as parts,
    case t.typtype
      when 'e' then format('as enum (%s)', (select string_agg(quote_literal(enumlabel), ', ' order by enumsortorder) from pg_enum where enumtypid = t.oid))
      when 'c' then format('as (%s)', (select string_agg(quote_ident(attname) || ' ' || format_type(atttypid, atttypmod), ', ' order by attnum)
        from pg_attribute where attrelid = t.typrelid and attnum > 0 and not attisdropped))
      when 'r' then (select format('as range (subtype = %s)', format_type(rngsubtype, null)) from pg_range where rngtypid = t.oid)
      when 'd' then concat_ws(' ', 'as', format_type(t.typbasetype, t.typtypmod), 'default ' || t.typdefault, case when t.typnotnull then 'not null' end)
    end as definition,
    (select coalesce(json_agg(json_build_object('name', conname, 'definition', pg_get_constraintdef(c.oid), 'valid', convalidated,
      'needs', ${needsOf('pg_constraint', 'c.oid')})), '[]') from pg_constraint c where contypid = t.oid and contype = 'c') as checks
  from pg_type t where t.oid = $1`;
