import { invalidOption, type Report } from '@rowpipe/core';
import type { SourceLocation, TargetLocation } from '@rowpipe/files/disks';
import { type CopySettings, type DatabaseEnd, databaseAddressOf, primaryKeyIn, withCopy } from '@rowpipe/jobs/copy';
import type { TableOptions } from '@rowpipe/savers/table';
import type { IncrementalOptions, ResumeOptions } from '../project/index.ts';
import { copyName } from '../resume/index.ts';
import { runIncrement } from './run-increment.ts';

/** The primary key of the table that a copy reads, if the rows have it as it is. */
async function sourceKey(
  source: SourceLocation,
  target: TargetLocation,
  given: CopySettings,
): Promise<readonly string[] | undefined> {
  if (given.map || given.query || !databaseAddressOf(source, given.from)) return undefined;
  const columns = given.options?.columns as readonly string[] | undefined;
  return withCopy(source, target, given, async (ends) => {
    const key = await primaryKeyIn(ends.source, given.sourceTable ?? ends.table);
    return key.length > 0 && key.every((column) => columns?.includes(column) ?? true) ? key : undefined;
  });
}

/** `copy` of what is new. A row comes again when it changes, so by default it updates the row with its key. */
export async function incrementalCopy(
  source: SourceLocation,
  target: TargetLocation,
  given: CopySettings,
  options: IncrementalOptions & ResumeOptions,
): Promise<Report> {
  if (!databaseAddressOf(target, given.to)) {
    throw invalidOption('incremental', 'the position is stored in the target, which must be a database');
  }
  const stated: TableOptions = { ...given.options, ...given.targetOptions };
  const key = stated.key ?? (await sourceKey(source, target, given));
  const updates = key !== undefined && !stated.onDuplicate && !stated.compareTimestamp;
  const added: TableOptions = { ...(key && { key }), ...(updates && { onDuplicate: 'update' }) };
  const settings = { ...given, targetOptions: { ...given.targetOptions, ...added } };
  return withCopy(source, target, settings, ({ plan, table, target: end }) => {
    const job = {
      database: (end as DatabaseEnd).database,
      name: copyName(source, given, table),
      saving: { ...stated, ...added },
    };
    return runIncrement(plan, job, options);
  });
}
