import { is, listOf, type OptionChecks, RowpipeError, suggestName } from '@rowpipe/core';

/** Chooses tables. In a pattern, `*` stands for any text and `?` for one character, and case does not count. */
export interface TableSelection {
  /** Every table of a database, file of a folder or sheet of a workbook. */
  readonly allTables?: boolean;
  /** Only the tables that match one of these patterns. */
  readonly tables?: string | readonly string[];
  /** None of the tables that match one of these patterns. */
  readonly exceptTables?: string | readonly string[];
}

export const TABLE_SELECTION: OptionChecks<TableSelection> = {
  allTables: is.boolean,
  tables: is.names,
  exceptTables: is.names,
};

export const selectsTables = ({ allTables, tables, exceptTables }: TableSelection): boolean =>
  allTables === true || tables !== undefined || exceptTables !== undefined;

/** Checkpoints, positions, history and locks belong to the database that holds them. */
export const isOwnTable = (name: string): boolean =>
  /(^|\.)rowpipe_(checkpoints|checkpoint_rejects|positions|history|runs|run_rejects|unfinished_tables|(lock|temp)_.*)$/.test(
    name,
  );

/** A pattern that is exactly one of the names means that table alone. */
function matches(pattern: string, names: readonly string[]): string[] {
  if (names.includes(pattern)) return [pattern];
  const source = pattern
    .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.');
  const form = new RegExp(`^${source}$`, 'isu');
  return names.filter((name) => form.test(name));
}

/** The chosen ones among `names`. A pattern that matches none is a mistake, and is refused. */
export function selectTables(names: readonly string[], selection: TableSelection, source: string): string[] {
  const matching = (patterns: readonly string[]): string[] =>
    patterns.flatMap((pattern) => {
      const found = matches(pattern, names);
      if (found.length > 0) return found;
      throw new RowpipeError('NOT_FOUND', `no table matches "${pattern}"`, {
        source,
        hint: suggestName(pattern, names),
      });
    });
  const wanted = new Set(selection.tables === undefined ? names : matching(listOf(selection.tables)));
  for (const name of matching(listOf(selection.exceptTables))) wanted.delete(name);
  return names.filter((name) => wanted.has(name));
}
