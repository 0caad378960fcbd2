import { invalidOption, type Report } from '@rowpipe/core';
import type { LocationOptions, SourceLocation, TargetLocation } from '@rowpipe/files/disks';
import { type CopySettings, type DatabaseEnd, databaseAddressOf, isDatabaseEnd, withCopy } from '@rowpipe/jobs/copy';
import type { TableOptions } from '@rowpipe/savers/table';
import type { ResumeOptions } from '../project/index.ts';
import { checkTransaction, Resumption } from './resumption.ts';
import { fileFingerprint, sourceName } from './source-identity.ts';

/** What a copy is called from one run to the next. */
export function copyName(source: SourceLocation, given: CopySettings, table: string | undefined): string {
  const { sourceTable, query, options = {}, targetOptions } = given;
  const part = [sourceTable, query, options.sheet, options.path].filter((one) => one !== undefined);
  return `the copy of ${[sourceName(source, { ...options, ...targetOptions }), ...part].join(', ')} to ${table}`;
}

/** `copy`, with a checkpoint in its target. */
export async function resumeCopy(
  source: SourceLocation,
  target: TargetLocation,
  given: CopySettings & ResumeOptions,
): Promise<Report> {
  checkTransaction(given.transaction);
  if (!databaseAddressOf(target, given.to)) {
    const reason = 'the target is a file, which appears whole or not at all, so there is nothing to resume';
    throw invalidOption('resume', reason, 'Only a copy into a database can be resumed.');
  }
  const { from: format, signal } = given;
  const options: LocationOptions & TableOptions = { ...given.options, ...given.targetOptions };
  const mapIdentity = given.map && (await import('@rowpipe/jobs/source-map')).partsOfMap(given.map).identity;
  return withCopy(source, target, given, async ({ plan, table, ...ends }) => {
    const resumption = new Resumption(given);
    const report = await resumption.run(plan, {
      database: (ends.target as DatabaseEnd).database,
      name: copyName(source, given, table),
      fingerprint: isDatabaseEnd(ends.source) ? undefined : await fileFingerprint(source, options, signal),
      settings: { from: format, ...options, map: mapIdentity },
      saving: options,
    });
    return resumption.close(report);
  });
}
