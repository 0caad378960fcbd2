import { invalidOption } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { compileImport } from '@rowpipe/jobs/importer';
import { deletes } from '@rowpipe/savers/table';
import {
  definitionNamed,
  type Extension,
  type ImportOptions,
  importOrder,
  type LoadedProject,
  modeFor,
  type QueueOptions,
  queueSettings,
} from '../project/index.ts';
import { ClaimFinder } from './dispatch/claim-finder.ts';
import { QueuedRun } from './dispatch/queued-run.ts';
import { fingerprints } from './messages/fingerprint.ts';
import { checkQueueable, refusal } from './plan/refusal.ts';
import { StepDivision } from './plan/step-division.ts';

/** Gives the table's name as the database spells it. */
function checkTarget(name: string, table: string, database: Database): Promise<string> {
  return storeOf(database, 'queue').withSession(async (session) => {
    const found = await session.describe(table);
    if (!found) {
      const reason = `there is no table ${table}, and its types would depend on the whole source`;
      throw refusal(name, reason, 'Create it first.');
    }
    if (session.transactional && found.transactional !== false) return found.name;
    const hint = session.capabilities.transactionHint;
    throw refusal(name, 'its target has no transactions, so a chunk whose worker dies could be saved twice', hint);
  });
}

/**
 * The extension that has workers do the runs of one call of `import`. It must be the innermost, and the runs must not
 * share a transaction. What can be refused from the definitions alone is refused here, before any importer has run.
 */
export function queueExtension(
  project: LoadedProject,
  names: readonly string[],
  options: ImportOptions,
  queue: string | QueueOptions,
): Extension {
  if (options.resume || options.restart)
    throw invalidOption('import', 'a queued import cannot be resumed', 'With keyedBy, import again.');
  const settings = queueSettings(queue);
  const fingerprintOf = fingerprints(project);
  const { asked, order } = importOrder(project, names, options);
  for (const name of order) {
    const definition = definitionNamed(project.importers, name, 'importer');
    const mode = modeFor(options, asked.includes(name)) ?? definition.save.mode;
    const transaction = options.transaction ?? definition.run.transaction;
    checkQueueable(name, definition, { mode, transaction, dryRun: options.dryRun });
  }
  return {
    async around(task, proceed) {
      if (task.direction !== 'import') return proceed(task.plan);
      const { name, database } = task;
      const definition = definitionNamed(project.importers, name, 'importer');
      const transaction = task.plan.options.transaction === 'chunk' ? 'chunk' : 'row';
      const plan = { ...task.plan, options: { ...task.plan.options, transaction } as const };
      const table = await checkTarget(name, plan.table, database);
      // A worker compiles the importer in this way, without its source.
      const { transformers: shared } = await compileImport(definition, database, project, {
        source: [],
        mode: plan.mode,
      });
      const { transformers } = plan;
      const local = transformers.length - shared.length;
      const preparing = local + (deletes(plan.mode) ? 1 : 0) + definition.steps.length;
      const division = new StepDivision({ name, definition, database, table, transformers, local, preparing });
      const finder = await storeOf(database, 'queue').withSession((session) => ClaimFinder.open(definition, session));
      const fingerprint = await fingerprintOf(name);
      return new QueuedRun({ name, fingerprint, plan, database, settings, division, finder }).execute();
    },
  };
}
