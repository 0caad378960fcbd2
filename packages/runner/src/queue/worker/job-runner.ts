import { RowpipeError, toRowpipeError } from '@rowpipe/core';
import { type Scope, storeOf } from '@rowpipe/databases/contracts';
import { checkVersion } from '@rowpipe/databases/own-tables';
import { compileImport } from '@rowpipe/jobs/importer';
import { definitionNamed, type LoadedProject } from '../../project/index.ts';
import { storedValue } from '../../resume/index.ts';
import { type Answer, type ChunkBody, type ChunkJob, QUEUE_VERSION, upgradeJob } from '../messages/chunk-format.ts';
import { ChunkTable } from '../messages/chunk-table.ts';
import { fingerprints } from '../messages/fingerprint.ts';
import { ChunkRun, type WorkerRun } from './run-chunk.ts';

function differs(what: string): RowpipeError {
  const hint = 'Restart the workers with the same project, or give each project a prefix of its own.';
  return new RowpipeError('UNSAFE_OPERATION', `the worker's ${what}`, { hint });
}

/** A worker's side of a job, apart from Redis. */
export class JobRunner {
  readonly #project: LoadedProject;
  readonly #fingerprintOf: ReturnType<typeof fingerprints>;
  #latest: { readonly id: string; readonly run: WorkerRun } | undefined;

  constructor(project: LoadedProject) {
    this.#project = project;
    this.#fingerprintOf = fingerprints(project);
  }

  /** Gives nothing for a job that nobody waits for, whose rows `fetchBody` no longer finds. */
  async answer(job: ChunkJob, fetchBody: () => Promise<string | undefined>): Promise<Answer | undefined> {
    try {
      checkVersion('the job', 'the queue', job.version, QUEUE_VERSION);
      const body = await fetchBody();
      if (body === undefined) return undefined;
      const run = await this.#runOf(job);
      const state = await run.chunks.stateOf(job.chunk);
      if (state === 'closed') return { kind: 'committed' };
      if (state === 'unknown') throw differs("database is not the import's, or the import has ended");
      const chunkRun = new ChunkRun(run, upgradeJob(job), await storedValue<ChunkBody>(body));
      return await chunkRun.execute().catch(async (error): Promise<Answer> => {
        // Another worker may have been faster, or a commit may have gone through unanswered.
        if ((await run.chunks.stateOf(job.chunk).catch(() => 'unknown')) !== 'closed') throw error;
        return { kind: 'committed' };
      });
    } catch (thrown) {
      const { code, message, facts } = toRowpipeError(thrown, 'STEP_FAILED');
      return { kind: 'failed', error: { code, message, facts } };
    }
  }

  async #runOf({ version, run: id, importer, fingerprint, mode, scope }: ChunkJob): Promise<WorkerRun> {
    const key = `${id} ${fingerprint} ${scope}`;
    if (this.#latest?.id === key) return this.#latest.run;
    const project = this.#project;
    if (!project.importers.has(importer)) throw differs(`project has no importer ${importer}`);
    // The hash in a job of version 1 covers that release's own code, so no later release can compute it.
    if (version > 1 && (await this.#fingerprintOf(importer)) !== fingerprint) {
      throw differs(`config or importer ${importer} differs from the import's`);
    }
    const definition = definitionNamed(project.importers, importer, 'importer');
    const database = await project.database(scope === undefined ? undefined : await storedValue<Scope>(scope));
    const compiled = await compileImport(definition, database, project, { source: [], mode });
    const table = await storeOf(database, 'queue').withSession((session) => session.describe(compiled.table));
    const run = { database, compiled, table, chunks: new ChunkTable(database, id) };
    this.#latest = { id: key, run };
    return run;
  }
}
