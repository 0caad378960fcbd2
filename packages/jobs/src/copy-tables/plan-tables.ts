import { dependencyGroups, invalidOption, listOf, matchName, RowpipeError } from '@rowpipe/core';
import {
  type Catalog,
  type LeftOut,
  primaryKeyOf,
  type TableDdl,
  type TableDefinition,
} from '@rowpipe/databases/catalog';
import { catalogOf } from '@rowpipe/databases/connect';
import { type Database, scopeKey, storeOf } from '@rowpipe/databases/contracts';
import { isOwnTable, lackingScope, pairNames, requireScopeOf, type TableSet } from '../table-set/index.ts';
import type { Modes, SingleOptions } from './copy-tables-options.ts';
import { nameFaults, refuseNames } from './fit-names.ts';
import { TargetDefinitions } from './target-definitions.ts';
import { readUnfinished } from './unfinished-tables.ts';

const WIDENED = 'the table gets the columns of the scope, and keeps only its own columns and primary key';

export interface PlannedTable {
  readonly name: string;
  readonly target: string;
  readonly action: 'create' | 'load' | 'write';
  /** As the source has it, if that is a database. */
  readonly source?: TableDefinition;
  /** As the target has it, or is to have it. */
  readonly definition?: TableDefinition;
  /** Missing for a table whose columns only its rows can tell. The saver makes that one. */
  readonly ddl?: TableDdl;
  /** An earlier run has created it, and this one goes on from its checkpoint. */
  readonly resumed?: boolean;
}

export interface Plan {
  /** Parents first. Tables that refer to each other share a group. */
  readonly groups: readonly (readonly PlannedTable[])[];
  /** The tables of an unfinished copy that are dropped and made again. */
  readonly stale: readonly string[];
  readonly leftOut: readonly LeftOut[];
}

export interface PlanRequest {
  readonly set: TableSet;
  readonly names: readonly string[];
  readonly database: Database;
  readonly catalog: Catalog;
  readonly modes: Modes;
  readonly shared: SingleOptions;
}

/** Sorts the tables that an earlier copy has left unfinished into those that go on and those that start again. */
async function sortUnfinished(
  { database, shared }: PlanRequest,
  targets: readonly string[],
  present: readonly string[],
): Promise<{ resumed: string[]; stale: string[] }> {
  const unfinished = await readUnfinished(database, targets);
  const all = [...unfinished.keys()];
  const held = all.filter((table) => present.includes(table));
  const foreign = held.some((table) => unfinished.get(table)?.scope !== (shared.scope && scopeKey(shared.scope)));
  if (foreign || (held.length > 0 && !shared.resume && !shared.restart)) {
    const message = `another copy has not finished, so these tables may lack rows and keys: ${held.join(', ')}`;
    const hint = `If it has stopped, set resume to go on, or set restart to make them again${foreign ? ', with the scope that it had' : ''}.`;
    throw new RowpipeError('UNSAFE_OPERATION', message, {
      source: storeOf(database, 'copy').label,
      hint,
      facts: { tables: held, options: ['resume', 'restart'] },
    });
  }
  const resumed = shared.restart ? [] : held.filter((table) => unfinished.get(table)?.resumable);
  return { resumed, stale: all.filter((table) => !resumed.includes(table)) };
}

/** A key that the user named becomes a unique index of a new table that has no primary key. */
function withKey(table: TableDefinition, key: readonly string[]): TableDefinition {
  const names = key.flatMap(
    (name) =>
      matchName(
        name,
        table.columns.map((column) => column.name),
      ) ?? [],
  );
  if (names.length === 0 || names.length < key.length || primaryKeyOf(table).length > 0) return table;
  const index = { name: `${table.name}_key`, unique: true, parts: names.map((name) => ({ name })) };
  return { ...table, indexes: [index, ...table.indexes] };
}

/** Decides what becomes of each table, and refuses what cannot work. It changes nothing. */
export async function planTables(request: PlanRequest): Promise<Plan> {
  const { set, names, database, catalog, modes, shared } = request;
  const origin = set.database;
  const { label, capabilities } = storeOf(database, 'copy');
  const rules = catalog.names;
  const present = (await catalog.list(database)).tables.filter((table) => !isOwnTable(table));
  const partners = pairNames(set.names, present);
  // In a file's name a dot sets off no schema.
  const keepsDots =
    rules.hasSchemas && origin !== undefined && storeOf(origin, 'copy').capabilities.runsSql === capabilities.runsSql;
  const targetOf = (name: string): string => partners.get(name) ?? (keepsDots ? name : name.replaceAll('.', '_'));
  const { resumed, stale } = await sortUnfinished(request, names.map(targetOf), present);
  const isNew = (target: string): boolean =>
    !present.includes(target) || resumed.includes(target) || stale.includes(target);

  const fresh = names.filter((name) => isNew(targetOf(name)));
  const { createTable, timeZone }: { createTable?: boolean; timeZone?: string } = {
    ...shared.options,
    ...shared.targetOptions,
  };
  if (fresh.length > 0 && (createTable === false || modes.updateOnly || modes.mode === 'prune')) {
    throw new RowpipeError('NOT_FOUND', `there is no table "${targetOf(fresh[0])}"`, {
      source: label,
      facts: { tables: fresh.map(targetOf) },
    });
  }

  if (shared.scope)
    await requireScopeOf(
      database,
      names.map(targetOf).filter((target) => !isNew(target)),
      shared.scope,
    );
  // The saver makes these, since it adds the scope's columns to a table and to its key.
  const widened = origin && shared.scope ? await lackingScope(origin, fresh, shared.scope) : [];
  const leftOut: LeftOut[] = widened.map((name) => ({ table: name, kind: 'schema', name, reason: WIDENED }));

  const sourceCatalog = origin && (await catalogOf(origin));
  const sources = new Map<string, TableDefinition>();
  const parents = new Map<string, TableDefinition>();
  for (const name of names) {
    shared.signal?.throwIfAborted();
    const source = origin && (await sourceCatalog?.read(origin, name));
    if (source) sources.set(name, source);
    if (!fresh.includes(name)) parents.set(name, await catalog.read(database, targetOf(name)));
    else if (source && !widened.includes(name))
      parents.set(name, withKey({ ...source, name: targetOf(name) }, listOf(modes.key)));
  }
  for (const { table } of fresh.flatMap((name) => sources.get(name)?.foreignKeys ?? [])) {
    if (!parents.has(table) && present.includes(targetOf(table)))
      parents.set(table, await catalog.read(database, targetOf(table)));
  }

  const lastPart = (target: string): string => target.slice(target.indexOf('.') + 1);
  const columnFaults = (name: string): string[] =>
    nameFaults(sources.get(name)?.columns.map((column) => column.name) ?? [], `${name}'s column`, rules);
  refuseNames(
    [
      ...nameFaults(names.map(targetOf), 'table', { ...rules, longest: Number.POSITIVE_INFINITY }),
      ...fresh.flatMap((name) => [...nameFaults([lastPart(targetOf(name))], 'table', rules), ...columnFaults(name)]),
    ],
    label,
  );
  const lacking = names.find((name) => !canRepeat(sources.get(name), shared.incremental));
  if (lacking !== undefined) {
    const message = `table ${lacking} has neither the column ${shared.incremental} nor a primary key by which to copy it whole`;
    throw invalidOption('incremental', message, 'Leave it out with exceptTables.');
  }

  const used = (await catalog.usedNames(database)).filter(
    ({ table }) => !resumed.includes(table) && !stale.includes(table),
  );
  const sameEngine = sourceCatalog === catalog;
  const definitions = new TargetDefinitions(
    parents,
    [...used.map(({ name }) => name), ...fresh.map(targetOf)],
    catalog,
    sameEngine,
    timeZone,
  );
  const tables: PlannedTable[] = [];
  for (const name of names) {
    const [target, source, known] = [targetOf(name), sources.get(name), parents.get(name)];
    if (!fresh.includes(name)) {
      tables.push({ name, target, source, action: 'load', definition: known });
      continue;
    }
    const definition = known && definitions.of(known);
    const complete = definition && (definition.columns.length > 0 || !capabilities.declaresTables);
    const ddl = complete ? await catalog.ddl(database, definition) : undefined;
    leftOut.push(...[...(definition?.leftOut ?? []), ...(ddl?.leftOut ?? [])].map((one) => ({ table: name, ...one })));
    tables.push({ name, target, source, action: 'create', definition, ddl, resumed: resumed.includes(target) });
  }
  const byTarget = new Map(tables.map((table) => [table.target, table]));
  const groups = dependencyGroups(
    tables,
    ({ definition }) => definition?.foreignKeys.flatMap((key) => byTarget.get(key.table) ?? []) ?? [],
  );
  return { groups, stale, leftOut };
}

/** Whether a table has the column that an incremental copy goes by, as far as its definition tells. */
export function hasIncrementalColumn(
  source: TableDefinition | undefined,
  incremental: SingleOptions['incremental'],
): boolean {
  if (typeof incremental !== 'string' || !source?.columns.length) return true;
  return (
    matchName(
      incremental,
      source.columns.map(({ name }) => name),
    ) !== undefined
  );
}

const canRepeat = (source: TableDefinition | undefined, incremental: SingleOptions['incremental']): boolean =>
  hasIncrementalColumn(source, incremental) || primaryKeyOf(source as TableDefinition).length > 0;
