import { invalidOption, type RowpipeError, type RunOptions } from '@rowpipe/core';
import type { ImporterDefinition } from '@rowpipe/jobs/importer';
import type { SaveMode } from '@rowpipe/savers/table';

export const refusal = (name: string, reason: string, hint = 'Import it without a queue.'): RowpipeError =>
  invalidOption(`${name} cannot be queued`, reason, hint);

/** Refuses the settings that cannot hold when each chunk is a transaction of its own. */
export function checkQueueable(
  name: string,
  { resolveModel }: ImporterDefinition,
  { mode, transaction, dryRun }: Pick<RunOptions, 'transaction' | 'dryRun'> & { readonly mode: SaveMode | undefined },
): void {
  if (dryRun || mode === 'validate') {
    throw refusal(
      name,
      'in a dry run no chunk would see the rows of the ones before it, so its counts would be untrue',
    );
  }
  if (transaction === 'run') {
    const hint = "Set transaction: 'row', which is the default here, or transaction: 'chunk'.";
    throw refusal(name, "transaction: 'run' needs one connection, and each worker has its own", hint);
  }
  if (mode === 'overwrite') {
    const reason =
      'the mode overwrite deletes first, and only one transaction keeps a failure from leaving half a table';
    throw refusal(name, reason, "Use the mode 'sync'.");
  }
  if (resolveModel) throw refusal(name, 'resolveModelUsing does not tell beforehand whose keys must keep their order');
}
