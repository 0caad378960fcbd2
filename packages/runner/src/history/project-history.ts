import { messageOf, type Notice, noticeOf, RowpipeError } from '@rowpipe/core';
import { type Database, isDatabase, narrowScope, type Scope, scopeOf } from '@rowpipe/databases/contracts';
import type { Extension, LoadedProject, ProjectReport } from '../project/index.ts';
import { HistoryStore, OWN_FOLDER } from './history-store.ts';
import type { PartRecorder } from './part-recorder.ts';
import { Recording, type RunStart } from './recording.ts';

/**
 * The history of a project, unless it has none. By default only a project with a config file has one. It shows only
 * the runs of `wanted`, or of the scope that the project's own database has.
 */
export function storeOfProject(
  { config, root, file }: LoadedProject,
  database?: Database,
  wanted?: Scope,
): HistoryStore | undefined {
  const { history = file !== undefined } = config;
  if (history === false) return undefined;
  const given = database ?? config.database;
  const outer = isDatabase(given) ? scopeOf(given) : undefined;
  const scope = wanted ? narrowScope('history', outer, wanted) : outer;
  const store = new HistoryStore(history === true ? `sqlite:${OWN_FOLDER}/history.db` : history, root, scope);
  // SQLite is synchronous, so a second connection to the project's own file would wait for the first forever.
  const own = database && new HistoryStore(database, '.', scope);
  return own?.file !== undefined && own.file === store.file ? own : store;
}

export interface Recorded {
  readonly recording: Recording;
  /** Comes first among the run's extensions. */
  readonly extension: Extension;
}

/** What the history adds to a report. */
type Amendment = Pick<ProjectReport, 'notices' | 'runId'>;

/** Runs work, and amends its report, or the report of its error. `amend` is told of a failure. */
async function amended(
  run: () => Promise<ProjectReport>,
  amend: (failure?: { readonly error: unknown }) => Promise<Amendment>,
): Promise<ProjectReport> {
  const marked = (report: ProjectReport, more: Amendment): ProjectReport => ({
    ...report,
    ...more,
    notices: [...report.notices, ...more.notices],
  });
  try {
    return marked(await run(), await amend());
  } catch (error) {
    const more = await amend({ error });
    if (error instanceof RowpipeError && error.report) error.report = marked(error.report as ProjectReport, more);
    throw error;
  }
}

/** Records what `run` does, whatever its outcome. */
export async function record(
  store: HistoryStore,
  start: RunStart,
  run: (recorded: Recorded) => Promise<ProjectReport>,
): Promise<ProjectReport> {
  const recording = await Recording.begin(store, start);
  const parts = new Map<string, PartRecorder>();
  const extension: Extension = {
    around(task, proceed) {
      const { name } = task;
      const part = recording.part({ name, mode: task.direction === 'import' ? task.plan.mode : undefined });
      parts.set(name, part);
      const plan = part.watch(task.plan, task.direction === 'import' ? task.plan : undefined);
      const signals = [recording.signal, plan.options.signal].filter((signal) => signal !== undefined);
      return proceed({ ...plan, options: { ...plan.options, signal: AbortSignal.any(signals) } });
    },
    ended({ runs }) {
      for (const report of runs) (parts.get(report.name) ?? recording.part({ name: report.name })).end(report);
    },
  };
  return amended(
    () => run({ recording, extension }),
    async (failure) => ({ notices: await recording.finish(failure), runId: recording.id }),
  );
}

function notRecorded(error: unknown): Notice {
  const facts = error instanceof RowpipeError ? { cause: error.code } : {};
  return noticeOf('HISTORY_UNAVAILABLE', `this run is not in the history: ${messageOf(error)}`, facts);
}

/** Runs an import or export of a project with the extension that records it, if the project has a history. */
export async function withHistory(
  project: LoadedProject,
  start: RunStart,
  run: (extensions: readonly Extension[]) => Promise<ProjectReport>,
): Promise<ProjectReport> {
  const store = storeOfProject(project, await project.database());
  if (!store) return run([]);
  let begun = false;
  try {
    return await record(store, start, ({ extension }) => {
      begun = true;
      return run([extension]);
    });
  } catch (error) {
    // A history that nobody asked for must not stop the work, as it would on a read-only disk or without SQLite.
    if (begun || project.config.history !== undefined) throw error;
    return await amended(
      () => run([]),
      async () => ({ notices: [notRecorded(error)] }),
    );
  } finally {
    await store.close();
  }
}
