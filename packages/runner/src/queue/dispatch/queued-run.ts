import {
  DEFAULT_CHUNK_SIZE,
  messageOf,
  type NoticeDetails,
  type Reject,
  type Report,
  RowpipeError,
  reportedFormats,
  type Shape,
  Spool,
  toRowpipeError,
} from '@rowpipe/core';
import { type Database, scopeOf } from '@rowpipe/databases/contracts';
import type { CompiledImport } from '@rowpipe/jobs/importer';
import { deletes } from '@rowpipe/savers/table';
import { type QueueSettings, statusAfter } from '../../project/index.ts';
import { storedText } from '../../resume/index.ts';
import { type ChunkJob, QUEUE_VERSION } from '../messages/chunk-format.ts';
import { ChunkTable } from '../messages/chunk-table.ts';
import { Mailbox } from '../messages/mailbox.ts';
import type { StepDivision } from '../plan/step-division.ts';
import { Accounts } from './accounts.ts';
import type { ClaimFinder } from './claim-finder.ts';
import { deleteUnseen, type KeptKeys } from './delete-unseen.ts';
import { Dispatcher, type Finished } from './dispatcher.ts';
import { feedChunks } from './feed-chunks.ts';
import { reportRejects } from './report-rejects.ts';

export interface QueuedRunParts {
  readonly name: string;
  readonly fingerprint: string;
  readonly plan: CompiledImport;
  readonly database: Database;
  readonly settings: QueueSettings;
  readonly division: StepDivision;
  readonly finder: ClaimFinder;
}

/** One importer's run through the queue: it feeds the chunks in, and makes one report of their results. */
export class QueuedRun {
  readonly #parts: QueuedRunParts;
  readonly #id = Buffer.from(crypto.getRandomValues(new Uint8Array(8))).toString('hex');
  readonly #started = performance.now();
  readonly #stopFeeding = new AbortController();
  readonly #table: ChunkTable;
  readonly #accounts: Accounts;
  readonly #kept: KeptKeys = new Spool();
  #dispatcher: Dispatcher | undefined;
  #feeding: ReturnType<typeof feedChunks> | undefined;
  #stopped = false;

  constructor(parts: QueuedRunParts) {
    this.#parts = parts;
    this.#table = new ChunkTable(parts.database, this.#id);
    this.#accounts = new Accounts(parts.plan.options, (problem) => parts.division.trace(problem));
  }

  async execute(): Promise<Report> {
    let error: RowpipeError | undefined;
    try {
      await this.#work();
    } catch (thrown) {
      error = toRowpipeError(thrown, 'STEP_FAILED');
    }
    await this.#stop().catch((unknown) => {
      error = unknown;
    });
    const fed = await this.#feeding?.then(
      ({ report }) => report,
      (failure: RowpipeError) => failure.report,
    );
    if (this.#dispatcher)
      await this.#table
        .drop()
        .catch((cause) => this.#notice(`cleaning up failed: ${messageOf(cause)}`, { code: 'CLEANUP_FAILED' }));
    await this.#kept.close();
    const status = error ? statusAfter(error.code) : 'completed';
    const notices = [...(fed?.notices ?? []), ...this.#accounts.notices.list()];
    const { counts, fieldFormats } = this.#accounts;
    const report = { status, ...counts, notices, durationMs: this.#elapsed(), ...reportedFormats(fieldFormats) };
    if (!error) return report;
    error.report = report;
    throw error;
  }

  #elapsed(): number {
    return Math.round(performance.now() - this.#started);
  }

  #notice(message: string, about: NoticeDetails): void {
    this.#accounts.notices.add(message, undefined, about);
  }

  async #work(): Promise<void> {
    const { plan, database, settings, division, finder } = this.#parts;
    const accounts = this.#accounts;
    const dispatcher = new Dispatcher({
      ...{ run: this.#id, settings, table: this.#table },
      mailbox: await Mailbox.open(settings, this.#id),
      jobOf: (chunk, inTurn) => this.#jobOf(chunk, inTurn),
      notice: (message, about) => this.#notice(message, about),
    });
    this.#dispatcher = dispatcher;
    // Housekeeping, which another import may be doing too.
    await ChunkTable.dropAbandoned(database).catch(() => {});
    await this.#table.create();
    const signal = AbortSignal.any([this.#stopFeeding.signal, ...(plan.options.signal ? [plan.options.signal] : [])]);
    const shape = await new Promise<Shape>((opened, failed) => {
      this.#feeding = feedChunks({ plan, division, finder, signal, opened, add: (chunk) => dispatcher.add(chunk) });
      this.#feeding.catch(failed).finally(() => dispatcher.end());
    });
    if (finder.serial !== undefined)
      this.#notice(`the chunks run one after another, since ${finder.serial}`, { code: 'CHUNKS_IN_SERIES' });
    await this.#reportProgress(0);

    const reported = await reportRejects(plan, shape, (ending) => this.#collect(dispatcher, signal, ending));
    for (const notice of reported.notices) accounts.notices.merge(notice);
    const verdict = accounts.log.verdict(accounts.counts.read);
    if (verdict) throw verdict;
    if (!deletes(plan.mode)) return;
    const { complete } = await (this.#feeding as ReturnType<typeof feedChunks>);
    const ending = { kept: this.#kept, fieldFormats: accounts.fieldFormats, source: shape.source, complete };
    const { deleted, notices } = await deleteUnseen(plan, ending);
    accounts.counts.deleted = deleted;
    for (const notice of notices) if (notice.code === 'NOTHING_DELETED') accounts.notices.merge(notice);
  }

  #jobOf(chunk: number, inTurn: boolean): ChunkJob {
    const { name, fingerprint, plan, settings, division, database } = this.#parts;
    const scope = scopeOf(database);
    const { transaction, chunkSize = DEFAULT_CHUNK_SIZE } = plan.options;
    const { log, fieldFormats } = this.#accounts;
    const errorsLeft = Number.isFinite(log.left) ? log.left : null;
    return {
      ...{ version: QUEUE_VERSION, run: this.#id, timeoutMs: settings.timeoutMs, chunk, importer: name, fingerprint },
      ...{ mode: plan.mode, transaction: transaction === 'chunk' ? 'chunk' : 'row', chunkSize },
      ...{ steps: division.forWorkers, inTurn, errorsLeft, fieldFormats },
      ...(scope && { scope: storedText(scope) }),
    };
  }

  /** Each chunk's rejects. Before it throws it gives those of the chunks that were committed ahead of the failure. */
  async *#collect(dispatcher: Dispatcher, signal: AbortSignal, ending: AbortSignal): AsyncGenerator<Reject[]> {
    const accounts = this.#accounts;
    let failure: unknown;
    let undone = false;
    try {
      for await (const finished of dispatcher.results(AbortSignal.any([signal, ending]))) {
        yield accounts.add(finished);
        if (finished.result.kept) await this.#kept.add(finished.result.kept);
        await this.#reportProgress(finished.chunk.fraction);
        if (accounts.log.verdict()) break;
      }
      undone = dispatcher.unfinished;
      if (!undone && !accounts.log.verdict()) await this.#feeding;
    } catch (error) {
      failure = signal.aborted
        ? new RowpipeError('CANCELLED', 'the run was cancelled', { cause: signal.reason })
        : error;
    }
    yield* await this.#stop();
    failure ??= accounts.log.verdict();
    if (failure) throw failure;
    if (undone) throw new RowpipeError('STEP_FAILED', 'two attempts at one chunk disagreed about its rejects');
  }

  /** Ends the reading and the workers' part, and counts what they have committed meanwhile. Gives its rejects. */
  async #stop(): Promise<Reject[][]> {
    if (this.#stopped) return [];
    this.#stopFeeding.abort();
    let finished: Finished[];
    try {
      finished = (await this.#dispatcher?.stop()) ?? [];
    } catch (cause) {
      const message = `the import cannot tell which of its last chunks are committed: ${messageOf(cause)}`;
      throw new RowpipeError('COMMIT_UNKNOWN', message, { hint: 'Look at the target before running again.', cause });
    }
    if (this.#stopped) return [];
    this.#stopped = true;
    return finished.map((one) => this.#accounts.add(one));
  }

  async #reportProgress(fraction: number | undefined): Promise<void> {
    try {
      await this.#parts.plan.options.onProgress?.({ ...this.#accounts.counts, fraction, durationMs: this.#elapsed() });
    } catch (error) {
      throw toRowpipeError(error, 'STEP_FAILED');
    }
  }
}
