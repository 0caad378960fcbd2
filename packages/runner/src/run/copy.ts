import { checkOptions, from, invalidOption, is, type Report } from '@rowpipe/core';
import type { SourceLocation, TargetLocation } from '@rowpipe/files/disks';
import { COPY_SETTINGS, type CopySettings, withCopy } from '@rowpipe/jobs/copy';
import { incrementalCopy } from '../incremental/index.ts';
import { INCREMENTAL_OPTIONS, type IncrementalOptions, type ResumeOptions } from '../project/index.ts';
import { resumeCopy } from '../resume/index.ts';

/** The options of `copy`. */
export interface CopyOptions extends CopySettings, ResumeOptions, IncrementalOptions {}

/**
 * What `rowpipe copy` does: moves rows between any two files, streams or databases, each named by a path or URL.
 *
 * @example
 * await copy('products.csv', 'postgres://localhost/shop', { options: { key: 'ean', onDuplicate: 'update' } });
 */
export async function copy(source: SourceLocation, target: TargetLocation, options: CopyOptions = {}): Promise<Report> {
  checkOptions('copy', options, { ...COPY_SETTINGS, ...INCREMENTAL_OPTIONS, resume: is.boolean, restart: is.boolean });
  const { resume, restart, incremental, overlap, ...plain } = options;
  if (incremental) return incrementalCopy(source, target, plain, { incremental, overlap, resume, restart });
  if (overlap !== undefined) throw invalidOption('copy', 'overlap needs incremental');
  if (resume || restart) return resumeCopy(source, target, { ...plain, resume, restart });
  return withCopy(source, target, plain, ({ reader, saver, runOptions }) => from(reader).to(saver, runOptions));
}
