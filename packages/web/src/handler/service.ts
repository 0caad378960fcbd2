import { join } from 'node:path';
import { type ErrorCode, messageOf, type Progress, RowpipeError } from '@rowpipe/core';
import { HistoryStore, storeOfProject } from '@rowpipe/runner/history';
import type { LoadedProject } from '@rowpipe/runner/project';
import type { ErrorView } from '../api/views.ts';
import { makePrivateFolder } from '../uploads/stored-json.ts';
import type { Settings } from './handler-options.ts';
import { Limiter } from './limiter.ts';

const [MOST_TRANSFERS, MOST_TRANSFERS_PER_SCOPE] = [64, 8];

/** Failures that a file or a client causes, which are no news for the operator. */
const EXPECTED: readonly ErrorCode[] = [
  ...(['CANCELLED', 'TOO_MANY_ERRORS', 'MALFORMED_INPUT', 'AMBIGUOUS_INPUT', 'LIMIT_EXCEEDED'] as const),
  ...(['INVALID_VALUE', 'DUPLICATE_KEY', 'UNRESOLVED_RELATION', 'CONSTRAINT_VIOLATION'] as const),
];

/** A check or run that outlives its request. */
export interface Task {
  readonly stop: AbortController;
  /** Never rejects. */
  readonly ended: Promise<void>;
  progress?: Progress;
}

/** What the requests of one handler share. */
export class Service {
  readonly project: LoadedProject;
  readonly settings: Settings;
  /** Checks, imports and exports. Each holds a database connection. */
  readonly work: Limiter;
  /** Uploads, downloads and event streams. Each holds a socket, and perhaps a file. */
  readonly transfers = new Limiter(MOST_TRANSFERS, MOST_TRANSFERS_PER_SCOPE);
  /** This process's runs, by id. */
  readonly runs = new Map<number, Task>();
  /** This process's checks, by their upload's folder. */
  readonly checks = new Map<string, Task>();
  readonly #tasks = new Set<Task>();
  #history: Promise<HistoryStore> | undefined;

  constructor(project: LoadedProject, settings: Settings) {
    this.project = project;
    this.settings = settings;
    this.work = new Limiter(settings.maxRuns, settings.maxRunsPerScope);
  }

  /** The project's history, or else one of the handler's own. All requests share its connection. */
  history(): Promise<HistoryStore> {
    const open = async (): Promise<HistoryStore> => {
      const store = storeOfProject(this.project, await this.project.database());
      if (store) return store;
      await makePrivateFolder(this.settings.folder);
      return new HistoryStore(`sqlite:${join(this.settings.folder, 'history.db')}`);
    };
    this.#history ??= open().catch((error) => {
      this.#history = undefined;
      throw error;
    });
    return this.#history;
  }

  /** Starts work in the background, if the limits allow. */
  start(scopeKey: string, work: (task: Task) => Promise<unknown>): Task {
    const release = this.work.take(scopeKey);
    const ended = Promise.resolve()
      .then(() => work(task))
      .catch((error) => this.report(error))
      .then(() => {
        release();
        this.#tasks.delete(task);
      });
    const task: Task = { stop: new AbortController(), ended };
    this.#tasks.add(task);
    return task;
  }

  report(error: unknown): void {
    if (error instanceof RowpipeError && EXPECTED.includes(error.code)) return;
    // A listener that throws must not end the server.
    Promise.resolve(error)
      .then(this.settings.onError)
      .catch(() => {});
  }

  /** A failure as a client may see it. */
  errorView(error: unknown): ErrorView {
    const { code = 'INTERNAL_ERROR', line } = error instanceof RowpipeError ? error : {};
    return {
      code,
      facts: line ? { line } : undefined,
      message: this.settings.exposeErrors ? messageOf(error) : undefined,
    };
  }

  async close(cancel: boolean): Promise<void> {
    for (const { stop } of cancel ? this.#tasks : this.checks.values()) stop.abort();
    await Promise.all([...this.#tasks].map(({ ended }) => ended));
    const history = await this.#history?.catch(() => undefined);
    this.#history = undefined;
    await history?.close();
  }
}
