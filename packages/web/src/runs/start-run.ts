import type { Progress } from '@rowpipe/core';
import { type HistoryStore, record } from '@rowpipe/runner/history';
import type { ImportOptions } from '@rowpipe/runner/project';
import { runImport } from '@rowpipe/runner/run';
import { type Call, definitionOf } from '../handler/call.ts';
import { projectFor } from './project-for.ts';

export interface RunControls {
  readonly history: HistoryStore;
  readonly signal: AbortSignal;
  onProgress(progress: Progress): void;
  /** To be called as soon as the history has the run. The request is then answered. */
  began(id: number): void;
}

/** Starts a run that outlives its request, and gives its id. Nothing if the work ended without a run. */
export function startRun(
  { service, scopeKey }: Call,
  work: (controls: RunControls) => Promise<unknown>,
): Promise<number | undefined> {
  return new Promise((resolve, reject) => {
    service.start(scopeKey, async (task) => {
      let runId: number | undefined;
      const began = (id: number): void => {
        runId = id;
        service.runs.set(id, task);
        resolve(id);
      };
      const onProgress = (progress: Progress): void => {
        task.progress = progress;
      };
      try {
        await work({ history: await service.history(), signal: task.stop.signal, onProgress, began });
        resolve(undefined);
      } catch (error) {
        if (runId === undefined) return reject(error);
        throw error;
      } finally {
        if (runId !== undefined) service.runs.delete(runId);
      }
    });
  });
}

export interface ImportStart {
  readonly options: Pick<ImportOptions, 'source' | 'fieldFormats'>;
  readonly skipBadRows: boolean;
  /** Called with the run's id before any work, which it may still refuse by throwing. */
  onRecorded?(id: number): Promise<unknown>;
  /** Called once the history has the outcome of a run that began. */
  onEnded?(completed: boolean): Promise<unknown>;
}

/** Starts the call's importer, without its dependencies, which `authorize` was not asked about. */
export async function startImport(call: Call, start: ImportStart): Promise<number> {
  const { name, scope, service } = call;
  const { maxErrors = start.skipBadRows ? Number.POSITIVE_INFINITY : 0 } = definitionOf(call).run;
  const dryRun = definitionOf(call).save.mode === 'validate';
  const id = await startRun(call, async ({ history, signal, onProgress, began }) => {
    const project = await projectFor(call, 'run');
    const { queue } = service.settings;
    const options = { ...start.options, dependencies: false, maxErrors, queue, signal, onProgress };
    let status: 'refused' | 'began' | 'completed' = 'refused';
    await record(history, { kind: 'import', name, scope, dryRun }, async ({ recording, extension }) => {
      await start.onRecorded?.(recording.id);
      status = 'began';
      began(recording.id);
      const report = await runImport(project, [name], options, [extension]);
      status = 'completed';
      return report;
    }).finally(() => status !== 'refused' && start.onEnded?.(status === 'completed'));
  });
  return id as number;
}
