import { checkOptions, from, type Report } from '@rowpipe/core';
import type { SourceLocation, TargetLocation } from '@rowpipe/files/disks';
import { COPY_OPTIONS, type CopyOptions } from './copy-options.ts';
import { withCopy } from './with-copy.ts';

/**
 * What `rowpipe copy` does: moves rows between any two files, streams or databases, each named by a path or URL.
 *
 * @example
 * await copy('products.csv', 'postgres://localhost/shop', { options: { key: 'ean', onDuplicate: 'update' } });
 */
export async function copy(source: SourceLocation, target: TargetLocation, options: CopyOptions = {}): Promise<Report> {
  checkOptions('copy', options, COPY_OPTIONS);
  const { resume, restart, ...plain } = options;
  if (resume || restart) return (await import('@rowpipe/runner/resume')).resumeCopy(source, target, options);
  return withCopy(source, target, plain, ({ reader, saver, runOptions }) => from(reader).to(saver, runOptions));
}
