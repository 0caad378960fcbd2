import { checkOptions, invalidOption, is, type OptionChecks, type Report, Run, toRowpipeError } from '@rowpipe/core';
import type { SourceLocation, TargetLocation } from '@rowpipe/files/disks';
import { COPY_SETTINGS, type CopySettings, withCopy } from '@rowpipe/jobs/copy';
import type { CopyReport } from '@rowpipe/jobs/copy-tables';

import { selectsTables, TABLE_SELECTION, type TableSelection } from '@rowpipe/jobs/table-set';
import { incrementalCopy } from '../incremental/index.ts';
import { INCREMENTAL_OPTIONS, type IncrementalOptions, type ResumeOptions } from '../project/index.ts';
import { resumeCopy } from '../resume/index.ts';

/** The options of `copy`. */
export interface CopyOptions extends CopySettings, ResumeOptions, IncrementalOptions, TableSelection {
  /** Compares the target with the source at the end, as `diff` does. The report has the result as `verification`. */
  readonly verify?: boolean;
}

const COPY_OPTIONS: OptionChecks<CopyOptions> = {
  ...COPY_SETTINGS,
  ...INCREMENTAL_OPTIONS,
  ...TABLE_SELECTION,
  resume: is.boolean,
  restart: is.boolean,
  verify: is.boolean,
};

function copyOne(source: SourceLocation, target: TargetLocation, options: CopyOptions): Promise<Report> {
  const { resume, restart, incremental, overlap, ...plain } = options;
  if (incremental) return incrementalCopy(source, target, plain, { incremental, overlap, resume, restart });
  if (resume || restart) return resumeCopy(source, target, { ...plain, resume, restart });
  return withCopy(source, target, plain, ({ plan }) => new Run(plan).execute());
}

/**
 * What `rowpipe copy` does: moves rows between any two files, streams or databases, each named by a path or URL.
 *
 * @example
 * await copy('products.csv', 'postgres://localhost/shop', { options: { key: 'ean', onDuplicate: 'update' } });
 * await copy('mysql://localhost/old', 'postgres://localhost/new', { allTables: true, verify: true });
 */
export async function copy(
  source: SourceLocation,
  target: TargetLocation,
  options: CopyOptions = {},
): Promise<CopyReport> {
  checkOptions('copy', options, COPY_OPTIONS);
  const { allTables, tables, exceptTables, verify, ...single } = options;
  if (single.overlap !== undefined && !single.incremental) throw invalidOption('copy', 'overlap needs incremental');
  const diff = verify ? await import('@rowpipe/jobs/diff') : undefined;
  diff?.checkVerifiable(source, target, single);
  if (selectsTables(options)) {
    const { copyTables } = await import('@rowpipe/jobs/copy-tables');
    return copyTables(source, target, { tables, exceptTables, verify }, single, copyOne);
  }

  const report = await copyOne(source, target, single);
  // Only the report of a dry run has `changes`.
  if (!diff || report.changes) return report;
  const started = performance.now();
  const found = await diff.verifyCopy(source, target, single, report.fieldFormats).catch((thrown) => {
    throw Object.assign(toRowpipeError(thrown, 'READ_FAILED'), { report: { ...report, status: 'failed' } });
  });
  return { ...report, verification: diff.diffReport([found], [], performance.now() - started) };
}
