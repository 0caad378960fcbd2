import { RowpipeError } from '@rowpipe/core';
import { fileNameOf } from '../formats/index.ts';
import type { CopySettings } from './copy-options.ts';
import type { DatabaseEnd } from './database-end.ts';
import { notApplicable } from './route-options.ts';
import { type FileSource, isDatabaseEnd, type TableChoice } from './source-end.ts';
import type { FileTarget } from './target-end.ts';

/** A file's name without its extension. A dot would part a schema from its table, and a glob has no one name. */
export function tableNameOf(location: unknown): string | undefined {
  const name = /^\/(dev|proc)\//.test(String(location)) ? undefined : fileNameOf(location);
  if (name === undefined || /[*?[{]/.test(name)) return undefined;
  return name.replace(/(?<=.)\.[^.]*(?:\.zip)?$/i, '').replaceAll('.', '_');
}

/**
 * Chooses the table or query to read. `table` names the source's table, unless the target is a database and
 * `sourceTable` or `query` is set.
 */
export function tableToRead(
  source: FileSource | DatabaseEnd,
  target: FileTarget | DatabaseEnd,
  targetLocation: unknown,
  { table, sourceTable, query }: CopySettings,
): TableChoice {
  if (!isDatabaseEnd(target)) {
    if (table && sourceTable) throw notApplicable('options.table', `writing ${target.kind}`);
    if (!sourceTable) return { table, query, fileName: tableNameOf(targetLocation) };
  }
  if (sourceTable && !isDatabaseEnd(source)) throw notApplicable('options.sourceTable', `reading ${source.kind}`);
  const needsTable = isDatabaseEnd(source) && (query === undefined || source.queryNeedsTable);
  return { table: sourceTable ?? (needsTable ? table : undefined), query };
}

/** The target's table. `beingRead` is the source's, if that is in the same database. */
export function tableToWrite(name: string | undefined, beingRead: string | undefined): string {
  if (name === undefined) {
    throw new RowpipeError('INVALID_OPTION', 'the target table needs a name', { hint: 'Set options.table.' });
  }
  if (name !== beingRead) return name;
  const hint = 'Set options.sourceTable and options.table.';
  throw new RowpipeError('INVALID_OPTION', `table "${name}" is both the source and the target`, { hint });
}
