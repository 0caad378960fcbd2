import { checkArgument, checkOptions, type Reader, RowpipeError, type RunOptions, type Saver } from '@rowpipe/core';
import { isSourceLocation, isTargetLocation, type SourceLocation, type TargetLocation } from '@rowpipe/stores/disks';
import { Formats, fileNameOf } from '../formats/index.ts';
import { COPY_OPTIONS, type CopyOptions } from './copy-options.ts';
import type { DatabaseAddress } from './database-address.ts';
import type { DatabaseEnd } from './database-end.ts';
import { rejectsSaver } from './rejects-saver.ts';
import { notApplicable, routeOptions } from './route-options.ts';
import { openSource } from './source-end.ts';
import { isDatabaseEnd, sourceReader } from './source-reader.ts';
import { findTarget } from './target-end.ts';

/** Both ends of a copy, ready to run. */
export interface OpenCopy {
  readonly reader: Reader;
  readonly saver: Saver;
  readonly runOptions: RunOptions;
}

/** Opens both ends, gives them to `work`, and closes them whatever happens. */
export async function withCopy<T>(
  sourceLocation: SourceLocation,
  targetLocation: TargetLocation,
  copyOptions: CopyOptions,
  work: (ends: OpenCopy) => Promise<T>,
): Promise<T> {
  checkArgument('copy', 'the source', sourceLocation, isSourceLocation);
  checkArgument('copy', 'the target', targetLocation, isTargetLocation);
  checkOptions('copy', copyOptions, COPY_OPTIONS);
  const { from, to, formats: added, table, sourceTable, query, options = {}, targetOptions, ...run } = copyOptions;
  const formats = new Formats(added);
  const found = findTarget(targetLocation, { formats, format: to, options: { ...options, ...targetOptions } });
  const rejects =
    typeof run.rejects === 'string'
      ? await rejectsSaver(run.rejects, formats, sourceLocation, targetLocation)
      : run.rejects;

  const source = await openSource(sourceLocation, { formats, format: from, options, signal: run.signal });
  let database: DatabaseEnd | undefined;
  try {
    const toFile = 'kind' in found;
    if (!isDatabaseEnd(source)) {
      const stray = Object.entries({ query, sourceTable, table: toFile ? table : undefined }).find(
        ([, value]) => value,
      );
      if (stray) throw notApplicable(`options.${stray[0]}`, `reading ${source.kind}`);
    } else if (toFile && table && sourceTable) {
      throw notApplicable('options.table', `writing ${found.kind}`);
    }
    // A database that is both ends is opened once, so that reading it cannot lock out writing it.
    const target = toFile ? found : isDatabaseEnd(source) && source.url === found.url ? source : await open(found);
    if (isDatabaseEnd(target)) database = target;
    const { reading, saving } = routeOptions(options, source, target, targetOptions);

    const queried = query !== undefined && !toFile && isDatabaseEnd(source) && !source.holdsDocuments;
    const fileName = toFile ? tableNameOf(targetLocation) : undefined;
    const read = await sourceReader(
      source,
      { table: sourceTable ?? (queried ? undefined : table), query, fileName },
      reading,
    );
    const runOptions = { ...run, rejects };
    if (!isDatabaseEnd(target))
      return await work({ reader: read.reader, saver: await target.saver(saving), runOptions });

    const name = table ?? (isDatabaseEnd(source) ? read.table : tableNameOf(sourceLocation));
    if (name === undefined)
      throw new RowpipeError('INVALID_OPTION', 'the target table needs a name', { hint: 'Set options.table.' });
    if (target === source && name === read.table) {
      const hint = 'Set options.sourceTable and options.table.';
      throw new RowpipeError('INVALID_OPTION', `table "${name}" is both the source and the target`, { hint });
    }
    return await work({ reader: read.reader, saver: await target.saver(name, saving), runOptions });
  } finally {
    await Promise.allSettled([source.close(), database?.close()]);
  }
}

async function open(address: DatabaseAddress): Promise<DatabaseEnd> {
  return (await import('./database-end.ts')).DatabaseEnd.open(address, 'target');
}

/** A file's name without its extension. A dot would part a schema from its table, and a glob has no one name. */
function tableNameOf(location: unknown): string | undefined {
  const name = /^\/(dev|proc)\//.test(String(location)) ? undefined : fileNameOf(location);
  if (name === undefined || /[*?[{]/.test(name)) return undefined;
  return name.replace(/(?<=.)\.[^.]*$/, '').replaceAll('.', '_');
}
