import {
  CASE_COUNTS,
  type ColumnDefinition,
  type IndexDefinition,
  type KeyDefinition,
  type LeftOut,
  masked,
  NOT_COPIED,
  NOT_TRANSLATED,
  type PortableDefault,
  portableDefault,
  type TableDefinition,
  unquoted,
  VALUES_ONLY,
} from '../catalog/index.ts';
import type { Database } from '../contracts/index.ts';
import { doubleQuote, type SqlColumn, sqlStoreOf } from '../sql/index.ts';
import { ATTACHED, CHECKS, COLUMNS, FOREIGN_KEYS, INDEXES } from './postgres-catalog-queries.ts';
import { type FoundCheck, type NativePrerequisite, type Needs, Prerequisites } from './postgres-prerequisites.ts';
import { literal } from './postgres-settings.ts';

/** A table in PostgreSQL's own words. */
export interface NativeTable {
  readonly prerequisites: readonly NativePrerequisite[];
  /** The columns and checks of `create table`. */
  readonly items: string[];
  /** Statements that follow it, each made from the table's quoted name. */
  readonly after: ((table: string) => string)[];
  /** Checks that the stored rows need not meet, and that are therefore added after the load. */
  readonly lateChecks: FoundCheck[];
}

interface FoundColumn {
  readonly name: string;
  readonly oid: number;
  readonly identity: '' | 'a' | 'd';
  readonly generated: '' | 's' | 'v';
  readonly expression: string | null;
  readonly needs: Needs;
  readonly comment: string | null;
  readonly builtInCollation: boolean | null;
  readonly sequence:
    | (Record<'sql' | 'type' | 'options' | 'step', string> & Record<'owned' | 'readable', boolean>)
    | null;
}

interface FoundIndex extends Record<'name' | 'definition' | 'options', string> {
  readonly unique: boolean;
  readonly primary: boolean;
  readonly plain: boolean;
  readonly constraint: string | null;
  readonly needs: Needs;
  readonly names: readonly string[];
}

interface Reading {
  readonly database: Database;
  readonly prerequisites: Prerequisites;
  readonly native: NativeTable;
  readonly leftOut: LeftOut[];
  readonly nativeOnly: LeftOut[];
}

const REASONS: Readonly<Record<string, string>> = {
  partitioning: 'the rows of all partitions go into one table',
  'object of a partition': 'the partitions become one table',
  inheritance: 'its rows are copied both with it and with this table, and the two are no longer linked',
};

/** The server shows `'a'` as `'a'::character varying`. */
const CAST = /::(?:"_+"|[\w. ])+(?:\([\d,]+\))?[\w ]*(?:\[\])*$/;

function defaultOf(expression: string, { type }: SqlColumn): PortableDefault | undefined {
  const found = portableDefault(expression.slice(0, CAST.exec(masked(expression))?.index));
  if (type.kind !== 'array') return found;
  return /^('\{\}'|ARRAY\[\])::/.test(expression) ? { value: '[]' } : undefined;
}

/** The labels of a check that only lists what its column may hold, as an enum from another engine has. */
function labelsOf({ definition }: FoundCheck): string[] | undefined {
  const mask = masked(definition);
  if (!/^CHECK \(\(("_+"|\w+) = (ANY \(ARRAY\[('_*'::text(, )?)+\]\)|'_*'::text)\)\)$/.test(mask)) return undefined;
  return [...mask.matchAll(/'_*'/g)].map(({ 0: found, index }) =>
    String(unquoted(definition.slice(index, index + found.length))),
  );
}

async function nextIdOf({ database, leftOut }: Reading, { sequence }: FoundColumn): Promise<string | undefined> {
  if (!sequence) return undefined;
  if (!sequence.readable) {
    const reason = 'it may not be read, so ids go on from the greatest that is stored';
    leftOut.push({ kind: 'sequence', name: sequence.sql, reason });
    return undefined;
  }
  const next = `last_value::numeric + case when is_called then ${sequence.step} else 0 end`;
  return (await database.query<{ next: string }>(`select (${next})::text as next from ${sequence.sql}`))[0].next;
}

async function readColumn(reading: Reading, column: SqlColumn, found: FoundColumn): Promise<ColumnDefinition> {
  const { prerequisites, native, leftOut, nativeOnly } = reading;
  const { name, type, nullable, declared, collation } = column;
  const { sequence, expression, identity, generated, comment } = found;
  const quoted = doubleQuote(name);
  const next = await nextIdOf(reading, found);
  const words = [quoted, declared];

  if (await prerequisites.addType(found.oid))
    nativeOnly.push({ kind: 'domain', name: declared, reason: NOT_TRANSLATED });
  if (type.kind === 'other' || type.kind === 'array') {
    const reason = `its values are copied as ${type.kind === 'array' ? 'JSON' : 'text'}`;
    nativeOnly.push({ kind: 'type', name: `${name} ${declared}`, reason });
  }
  if (/\bcitext$/.test(declared)) nativeOnly.push({ kind: 'collation', name, reason: CASE_COUNTS });
  if (collation && found.builtInCollation) words.push(`collate ${collation}`);
  if (collation) (found.builtInCollation ? nativeOnly : leftOut).push({ kind: 'collation', name, reason: NOT_COPIED });
  if (!nullable) words.push('not null');

  if (identity && sequence) {
    words.push(`generated ${identity === 'a' ? 'always' : 'by default'} as identity (${sequence.options})`);
    if (next !== undefined) native.after.push((table) => `alter table ${table} alter ${quoted} restart with ${next}`);
  } else if (expression && prerequisites.allow(found.needs, generated ? 'generated column' : 'default', name)) {
    const stored = generated === 's' ? ' stored' : '';
    words.push(generated ? `generated always as (${expression})${stored}` : `default ${expression}`);
    if (sequence) prerequisites.addSequence(sequence.sql, `as ${sequence.type} ${sequence.options}`, next);
    if (sequence?.owned) native.after.push((table) => `alter sequence ${sequence.sql} owned by ${table}.${quoted}`);
  }
  if (comment) native.after.push((table) => `comment on column ${table}.${quoted} is ${literal(comment)}`);
  native.items.push(words.join(' '));

  if (column.autoIncrement && type.kind === 'integer') {
    // On another engine, ids count up by one, from 1 at the least.
    const ascends = Number(sequence?.step ?? 1) > 0 && Number(next ?? 1) > 0;
    if (!ascends || (sequence?.step ?? '1') !== '1')
      nativeOnly.push({ kind: ascends ? 'step of generated id' : 'generated id', name, reason: NOT_TRANSLATED });
    return { name, type, nullable, nextId: ascends ? (next ?? '1') : undefined };
  }
  if (!expression || found.needs.function || /^NULL::/.test(expression)) return { name, type, nullable };
  const portable = generated ? undefined : defaultOf(expression, column);
  if (generated) nativeOnly.push({ kind: 'generated column', name, reason: VALUES_ONLY });
  else if (!portable) nativeOnly.push({ kind: 'default', name, reason: NOT_TRANSLATED });
  return { name, type, nullable, default: portable };
}

function indexOf({
  name,
  unique,
  primary,
  plain,
  names,
  options,
  constraint,
  definition,
}: FoundIndex): IndexDefinition {
  const flags = options.split(' ').map(Number);
  const parts = names.map((column, at) => ({ name: column, descending: flags[at] % 2 === 1 }));
  const native = constraint ?? definition.slice(masked(definition).indexOf(' USING ') + 1);
  return { name, unique, primary, parts: plain ? parts : undefined, native };
}

export async function readDefinition(database: Database, name: string): Promise<TableDefinition<NativeTable>> {
  const table = await sqlStoreOf(database, 'copy').withSession((session) => session.table(name));
  const ask = <T>(sql: string): Promise<T[]> => database.query<T>(sql, [table.sql]);
  const leftOut: LeftOut[] = [];
  const nativeOnly: LeftOut[] = [];
  const prerequisites = new Prerequisites(database, leftOut);
  const native: NativeTable = { prerequisites: prerequisites.list, items: [], after: [], lateChecks: [] };

  const columns: ColumnDefinition[] = [];
  for (const [at, found] of (await ask<FoundColumn>(COLUMNS)).entries()) {
    columns.push(await readColumn({ database, prerequisites, native, leftOut, nativeOnly }, table.columns[at], found));
  }
  for (const check of await ask<FoundCheck & { columns: string[] }>(CHECKS)) {
    if (!prerequisites.allow(check.needs, 'check', check.name)) continue;
    if (check.valid) native.items.push(`constraint ${doubleQuote(check.name)} ${check.definition}`);
    else native.lateChecks.push(check);
    const values = labelsOf(check);
    const at = columns.findIndex((column) => column.name === check.columns[0] && column.type.kind === 'text');
    if (values && at >= 0) columns[at] = { ...columns[at], type: { kind: 'enum', values } };
    else nativeOnly.push({ kind: 'check', name: check.name, reason: NOT_TRANSLATED });
  }
  for (const one of await ask<{ kind: string; name: string }>(ATTACHED)) {
    if (one.kind === 'comment') native.after.push((sql) => `comment on table ${sql} is ${literal(one.name)}`);
    else leftOut.push({ ...one, reason: REASONS[one.kind] ?? NOT_COPIED });
  }
  const indexes = (await ask<FoundIndex>(INDEXES))
    .filter((index) => prerequisites.allow(index.needs, 'index', index.name))
    .map(indexOf);
  const foreignKeys = await ask<KeyDefinition>(FOREIGN_KEYS);
  const [{ bytes }] = await ask<{ bytes: number }>('select pg_relation_size($1::regclass) as bytes');
  return { name: table.name, columns, indexes, foreignKeys, bytes, leftOut, nativeOnly, native };
}
