import { dependencyGroups, invalidOption, RowpipeError, suggestName } from '@rowpipe/core';
import type { ImporterDefinition, JobDefinition } from '@rowpipe/jobs/importer';
import type { ImportOptions } from './job-options.ts';
import type { LoadedProject } from './loaded-project.ts';

type Importers = ReadonlyMap<string, ImporterDefinition>;

/** The tables that a definition writes: its own and its children's. */
function tablesWritten({ model, entries }: JobDefinition): string[] {
  return [model.table, ...entries.flatMap((entry) => (entry.kind === 'children' ? tablesWritten(entry.child) : []))];
}

/** The tables in which a definition, or its children, look rows up. */
export function tablesRelated({ entries }: JobDefinition): string[] {
  return entries.flatMap((entry) => {
    if (entry.kind === 'field') return [];
    return entry.kind === 'children' ? tablesRelated(entry.child) : entry.options.table;
  });
}

export const hasTable = (tables: readonly string[], table: string): boolean =>
  tables.some((one) => one.toLowerCase() === table.toLowerCase());

export function definitionNamed<T>(definitions: ReadonlyMap<string, T>, name: string, what: string): T {
  const found = definitions.get(name);
  if (found) return found;
  throw new RowpipeError('NOT_FOUND', `there is no ${what} "${name}"`, {
    hint: suggestName(name, [...definitions.keys()]),
  });
}

/**
 * The importers that run directly before one: the declared ones, and those with a source for a table that it relates
 * to.
 */
export function dependenciesOf(importers: Importers, name: string): string[] {
  const definition = definitionNamed(importers, name, 'importer');
  const own = tablesWritten(definition);
  const related = definition.onlyDeclared ? [] : tablesRelated(definition).filter((table) => !hasTable(own, table));
  const implied = [...importers].filter(
    ([, other]) => other.source !== undefined && tablesWritten(other).some((table) => hasTable(related, table)),
  );
  return [...new Set([...definition.dependsOn, ...implied.map(([other]) => other)])];
}

/** The named importers and all that they depend on, each after its dependencies. A cycle is an error. */
export function dependencyOrder(importers: Importers, names: readonly string[]): string[] {
  const groups = dependencyGroups(names, (name) => dependenciesOf(importers, name));
  for (const group of groups) {
    const next = (name: string): string | undefined =>
      dependenciesOf(importers, name).find((other) => group.includes(other));
    const path: string[] = [];
    for (let name: string | undefined = group[0]; name !== undefined; name = next(name)) {
      if (path.includes(name)) {
        const cycle = [...path.slice(path.indexOf(name)), name].join(' → ');
        const hint = 'Break it with dependsOnlyOn.';
        throw new RowpipeError('INVALID_OPTION', `the importers depend on each other: ${cycle}`, { hint });
      }
      path.push(name);
    }
  }
  return groups.flat();
}

/** The importers that a call asks for (by default all that have a source), and all that it runs, in order. */
export function importOrder(
  { importers }: LoadedProject,
  names: readonly string[],
  { source, dependencies = true }: Pick<ImportOptions, 'source' | 'dependencies'> = {},
): { asked: readonly string[]; order: readonly string[] } {
  const all = [...importers].filter(([, one]) => (source ?? one.source) !== undefined).map(([name]) => name);
  const asked = names.length > 0 ? [...new Set(names)] : all;
  if (asked.length === 0) throw invalidOption('import', 'the project has no importer with a source');
  if (source !== undefined && asked.length > 1) {
    throw invalidOption('import', 'a file or source is for one importer', `Name one of: ${asked.join(', ')}.`);
  }
  if (!dependencies && asked.length === 1 && definitionNamed(importers, asked[0], 'importer'))
    return { asked, order: asked };
  return { asked, order: dependencyOrder(importers, asked).filter((name) => dependencies || asked.includes(name)) };
}
