import { checkOptions, from, is, type Report } from '@rowpipe/core';
import type { SourceLocation, TargetLocation } from '@rowpipe/files/disks';
import { COPY_SETTINGS, type CopySettings, withCopy } from '@rowpipe/jobs/copy';
import type { ResumeOptions } from '../project/index.ts';
import { resumeCopy } from '../resume/index.ts';

/** The options of `copy`. */
export interface CopyOptions extends CopySettings, ResumeOptions {}

/**
 * What `rowpipe copy` does: moves rows between any two files, streams or databases, each named by a path or URL.
 *
 * @example
 * await copy('products.csv', 'postgres://localhost/shop', { options: { key: 'ean', onDuplicate: 'update' } });
 */
export async function copy(source: SourceLocation, target: TargetLocation, options: CopyOptions = {}): Promise<Report> {
  checkOptions('copy', options, { ...COPY_SETTINGS, resume: is.boolean, restart: is.boolean });
  const { resume, restart, ...plain } = options;
  if (resume || restart) return resumeCopy(source, target, options);
  return withCopy(source, target, plain, ({ reader, saver, runOptions }) => from(reader).to(saver, runOptions));
}
