import { posix } from 'node:path';
import { RowpipeError, type RunContext, redact, type Saver, withMembers } from '@rowpipe/core';
import { fingerprintOf, type LocationOptions, openFiles, openTarget } from '@rowpipe/files/disks';
import { makeFolderOf } from '../importer/index.ts';

async function exists(path: string, options: LocationOptions, signal: AbortSignal): Promise<boolean> {
  try {
    return (await fingerprintOf(path, options, signal)) !== undefined;
  } catch (error) {
    if (error instanceof RowpipeError && error.code === 'NOT_FOUND') return false;
    throw error;
  }
}

/** Copies the file to a name such as `products.csv.20260131-235959.bak`, which a glob like `*.csv` does not match. */
async function keepCopy(
  path: string,
  disk: LocationOptions['disk'],
  folder: true | string,
  context: RunContext,
): Promise<void> {
  const from = { disk, gzip: false };
  if (!(await exists(path, from, context.signal))) return;
  const to = folder === true ? from : { disk: undefined, gzip: false };
  const stamp = new Date().toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
  const name = posix.basename(path.replaceAll('\\', '/'));
  const stem = `${folder === true ? path : `${folder.replace(/[/\\]$/, '')}/${name}`}.${stamp}`;
  let backup = `${stem}.bak`;
  for (let count = 2; await exists(backup, to, context.signal); count++) backup = `${stem}-${count}.bak`;
  makeFolderOf(backup, to.disk);
  const target = await openTarget(backup, to, context);
  try {
    for await (const { chunks } of openFiles(path, from, { ...context, progress: () => {} })) {
      for await (const chunk of chunks) await target.write(chunk);
    }
    await target.finish();
    await target.commit();
  } catch (error) {
    await target.abort();
    throw error;
  }
  context.notice(`the file that was replaced is kept as ${target.name}`, undefined, {
    code: 'BACKUP_KEPT',
    facts: { file: redact(target.name) },
  });
}

/**
 * A file's saver that keeps a copy of the old file. A `staged` saver leaves that in place until its commit, so the
 * copy is made only once the new file is complete. Any other may write in place, so there it is made first.
 */
export function withBackup(
  saver: Saver,
  { path, disk, staged }: { readonly path: string; readonly disk: LocationOptions['disk']; readonly staged: boolean },
  folder: true | string,
): Saver {
  return {
    dryRun: saver.dryRun,
    async open(context) {
      if (!staged) await keepCopy(path, disk, folder, context);
      const sink = await saver.open(context);
      if (!staged) return sink;
      return withMembers(sink, {
        async finish(end) {
          const result = await sink.finish?.(end);
          await keepCopy(path, disk, folder, context);
          return result;
        },
      });
    },
  };
}
