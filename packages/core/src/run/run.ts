import { setMaxListeners } from 'node:events';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Row } from '../contracts/batch.ts';
import type { FieldFormats } from '../contracts/field-formats.ts';
import type { Reader } from '../contracts/reader.ts';
import type { QueuedChunk, RunContext } from '../contracts/run-context.ts';
import type { SaveContext, Saver } from '../contracts/saver.ts';
import type { Shape } from '../contracts/shape.ts';
import type { Transformer } from '../contracts/transformer.ts';
import { messageOf, RowpipeError, toRowpipeError } from '../errors/rowpipe-error.ts';
import { asSaver } from '../streams/writable-saver.ts';
import type { Checkpoint, CheckpointStore } from './checkpoint-store.ts';
import { Committer } from './committer.ts';
import { deliveryStream } from './delivery-stream.ts';
import { LaterRows, type LaterRowsListener } from './later-rows.ts';
import { Notices } from './notices.ts';
import { Outlet, type SharedDeletion } from './outlet.ts';
import type { Parcel } from './parcel.ts';
import { shapeOfRejects, shapeWithoutRejectFields } from './reject-fields.ts';
import { RejectLog } from './reject-log.ts';
import { noCounts, type Report, reportedFormats } from './report.ts';
import { Resources } from './resources.ts';
import { DEFAULT_BATCH_SIZE, DEFAULT_CHUNK_SIZE, type RunOptions } from './run-options.ts';
import { Source } from './source.ts';
import { Stage } from './stage.ts';
import { stageStream } from './stage-stream.ts';
import { Tally } from './tally.ts';
import { now, untilAborted, windDown } from './waiting.ts';

export interface RunPlan extends SharedDeletion {
  readonly reader: Reader<unknown>;
  readonly transformers: readonly Transformer<unknown, unknown>[];
  readonly saver: Saver<unknown>;
  readonly options: RunOptions;
  readonly checkpointStore?: CheckpointStore;
  readonly chunk?: QueuedChunk;
  readonly onLaterRows?: LaterRowsListener;
  /** Queries show `_line` and `_error`; savers do not get them. */
  readonly keepRejectFields?: boolean;
}

const REJECTS_GRACE_MS = 30_000;
const COUNTING_SAVER: Saver<unknown> = { open: () => ({ save: () => {} }) };

/** How many rows to deliver at a time, so that the few round trips of a delivery take a small part of its time. */
const rowsWorthWaitingFor = (delayMs: number | undefined): number =>
  delayMs === undefined ? 0 : Math.min(15_000, 4000 + 600 * delayMs);

/** One execution of a pipeline: opens its stages, joins them as streams, and ends them all whatever happens. */
export class Run {
  readonly #plan: RunPlan;
  readonly #started = now();
  readonly #stop = new AbortController();
  readonly #notices = new Notices();
  readonly #resources = new Resources();
  readonly #tally: Tally;
  readonly #log: RejectLog;
  readonly #context: RunContext;
  readonly #stages: Stage[] = [];
  readonly #working = new Set<Promise<unknown>>();
  #source: Source | undefined;
  #outlet: Outlet | undefined;
  #committer: Committer | undefined;
  #resumedFormats: FieldFormats | undefined;
  #released = false;

  constructor(plan: RunPlan) {
    const { options, saver } = plan;
    const chunked = options.transaction !== undefined && options.transaction !== 'run';
    setMaxListeners(0, this.#stop.signal);
    this.#plan = plan;
    this.#tally = new Tally(options.onChange);
    this.#log = new RejectLog(options);
    this.#context = {
      signal: this.#stop.signal,
      batchSize: chunked ? (options.chunkSize ?? DEFAULT_CHUNK_SIZE) : (options.batchSize ?? DEFAULT_BATCH_SIZE),
      dryRun: options.dryRun === true || saver.dryRun === 'always',
      transaction: options.transaction,
      chunk: plan.chunk,
      notice: (message, line, about) => this.#notices.add(message, line, about),
      resource: (key, open) => this.#resources.get(key, () => open(this.#context)),
    };
  }

  async execute(): Promise<Report> {
    const { signal } = this.#plan.options;
    const cancel = (): void =>
      this.#stop.abort(new RowpipeError('CANCELLED', 'the run was cancelled', { cause: signal?.reason }));
    if (signal?.aborted) cancel();
    signal?.addEventListener('abort', cancel, { once: true });
    const work = this.#track(this.#work());
    try {
      await untilAborted(work, this.#stop.signal).catch((error) => {
        if (this.#committer?.committing) return work;
        throw error;
      });
    } catch (thrown) {
      const known = thrown instanceof RowpipeError && thrown.code === 'COMMIT_UNKNOWN';
      const error = toRowpipeError(known ? thrown : (this.#stop.signal.reason ?? thrown), 'WRITE_FAILED');
      throw await this.#fail(error);
    } finally {
      signal?.removeEventListener('abort', cancel);
    }
    await this.#release();
    return this.#report('completed');
  }

  #track<T>(work: Promise<T>): Promise<T> {
    const forget = (): unknown => this.#working.delete(work);
    this.#working.add(work);
    work.then(forget, forget);
    return work;
  }

  async #work(): Promise<void> {
    const { reader, options, checkpointStore, keepRejectFields = false } = this.#plan;
    const context = this.#context;
    context.signal.throwIfAborted();
    const source = new Source(reader, context);
    this.#source = source;
    await source.start();
    const resumeFrom = await checkpointStore?.open(context);
    const ahead = await this.#openStages(source);
    const lastStage = this.#stages.at(-1);
    const shape = lastStage?.shape ?? source.shape;
    if (options.rejects) {
      // The rejects of a dry, failed or cancelled run are still written out.
      const forRejects = { ...context, dryRun: false, signal: new AbortController().signal };
      this.#log.outlet = await this.#openSaver<Row>(asSaver(options.rejects), shapeOfRejects(source.shape), forRejects);
    }
    if (resumeFrom) await this.#resume(resumeFrom);
    if (resumeFrom?.finished) return this.#keepRejects();

    const saver = context.dryRun && !this.#plan.saver.dryRun ? COUNTING_SAVER : this.#plan.saver;
    const saving = {
      ...context,
      allChanges: options.onChange !== undefined,
      fieldFormats: { ...options.fieldFormats, ...this.#resumedFormats },
    };
    const savedShape = keepRejectFields ? shape : shapeWithoutRejectFields(shape);
    const outlet = await this.#openSaver(saver, savedShape, saving, this.#plan);
    this.#outlet = outlet;
    for (const stage of this.#stages) stage.salvaging = outlet.sink.spare !== undefined;
    const mode =
      checkpointStore?.accept?.(outlet.sink, context) ?? outlet.sink.transaction ?? options.transaction ?? 'run';
    const committer = new Committer({
      lockstep: this.#stages.slice(ahead),
      log: this.#log,
      laterRows: this.#plan.onLaterRows && new LaterRows(this.#plan.onLaterRows),
      tally: this.#tally,
      resources: this.#resources,
      ...{ lastStage, outlet, checkpointStore, keepRejectFields, context, mode, resumeFrom },
    });
    this.#committer = committer;

    const chunkSize = options.chunkSize ?? outlet.sink.chunkSize ?? DEFAULT_CHUNK_SIZE;
    const size = mode === 'run' ? (options.batchSize ?? DEFAULT_BATCH_SIZE) : chunkSize;
    // A step in lockstep makes round trips for each parcel, so it gets full ones.
    const exact = mode !== 'run' || ahead < this.#stages.length;
    const fixed = mode === 'chunk' || (mode === 'run' ? options.batchSize : options.chunkSize) !== undefined;
    const mostJoined = (): number =>
      exact && !fixed && !committer.resuming && !committer.lagging
        ? Math.floor(rowsWorthWaitingFor(this.#resources.delayMs) / size)
        : 1;
    await this.#flow(source.parcels(size, exact), ahead, committer, mostJoined);
    await source.close();
    await committer.drain();
    const complete = !this.#stages.some(({ ended }) => ended);
    if (!complete) this.#skipUnwanted();
    this.#tally.add(await outlet.finish(complete));
    await this.#keepRejects();
    await committer.commit(true);
  }

  /** Gives the number of stages that may work ahead of the saver. */
  async #openStages(source: Source): Promise<number> {
    let ahead: number | undefined;
    for (const [index, transformer] of this.#plan.transformers.entries()) {
      const previous = this.#stages.at(-1);
      const shape = previous?.shape ?? source.shape;
      const { uses } = this.#resources;
      const step = await (async () => transformer.open({ ...this.#context, shape }))().catch((error) => {
        throw toRowpipeError(error, 'STEP_FAILED');
      });
      if (this.#released) await step.close?.();
      else this.#stages.push(new Stage(step, shape, previous, () => void source.close()));
      this.#context.signal.throwIfAborted();
      if (step.settle || this.#resources.uses > uses) ahead ??= index;
    }
    return ahead ?? this.#stages.length;
  }

  async #openSaver<T>(
    saver: Saver<T>,
    shape: Shape,
    context: Omit<SaveContext, 'shape' | 'rejectsLeft'>,
    shared?: SharedDeletion,
  ): Promise<Outlet<T>> {
    const rejectsLeft = (): number => Math.max(0, this.#committer?.delivery.rejectsLeft ?? this.#log.left);
    const outlet = new Outlet(await saver.open({ ...context, shape, rejectsLeft }), shared);
    if (this.#context.signal.aborted) await outlet.abort();
    this.#context.signal.throwIfAborted();
    return outlet;
  }

  async #resume({ counts, errors, fieldFormats }: Checkpoint): Promise<void> {
    this.#resumedFormats = fieldFormats;
    this.#tally.committed = { ...counts };
    this.#log.errors = errors;
    const committed = this.#log.outlet?.sink.undo === 'transaction';
    for await (const rejects of this.#plan.checkpointStore?.rejects() ?? []) {
      if (!committed) await this.#log.write(rejects);
    }
  }

  #flow(parcels: AsyncIterable<Parcel>, ahead: number, committer: Committer, mostJoined: () => number): Promise<void> {
    const stages = this.#stages;
    const streams = stages.slice(0, ahead).map((stage, index) => {
      const wanted = (): boolean => !stages.some(({ ended }, at) => ended && at > index);
      return stageStream(stage, wanted, (work) => this.#track(work));
    });
    const deliver = async (parcel: Parcel, count: number): Promise<void> => {
      if (stages.some(({ ended }, at) => ended && at >= ahead)) return;
      await committer.accept(parcel, count);
      await this.#tellProgress();
    };
    const fail = (error: unknown): never => {
      // Aborting at once ends a reader that is waiting, which the streams' own teardown would wait for.
      this.#stop.abort(error);
      throw error;
    };
    const end = deliveryStream((parcel, count) => this.#track(deliver(parcel, count)).catch(fail), mostJoined);
    return pipeline([Readable.from(parcels, { highWaterMark: 1 }), ...streams, end], { signal: this.#context.signal });
  }

  async #tellProgress(): Promise<void> {
    const { onProgress } = this.#plan.options;
    try {
      await onProgress?.({ ...this.#tally.total, fraction: this.#source?.fraction, durationMs: this.#elapsed() });
    } catch (error) {
      throw toRowpipeError(error, 'STEP_FAILED');
    }
  }

  /** Rows that a step such as `sorted` still held when a later one stopped the run count as skipped. */
  #skipUnwanted(): void {
    const { read, inserted, updated, unchanged, skipped, rejected } = this.#tally.total;
    this.#tally.open.skipped += Math.max(0, read - inserted - updated - unchanged - skipped - rejected);
  }

  /** Rejects are published before the rows commit, so that no committed run can lose them. */
  async #keepRejects(): Promise<void> {
    await this.#log.finish();
    if (!this.#plan.checkpointStore?.superseded) await this.#log.outlet?.commit();
  }

  async #fail(error: RowpipeError): Promise<RowpipeError> {
    const { outlet } = this.#log;
    const rejected = this.#tally.total.rejected > 0;
    this.#stop.abort(error);
    await windDown(Promise.allSettled(this.#working));
    // The rejects explain the failure, or belong to rows that are committed.
    if (rejected && outlet?.sink.undo !== 'transaction') await windDown(this.#keepRejects(), REJECTS_GRACE_MS);
    await this.#release();
    const undo = this.#outlet?.sink.undo ?? 'never';
    if (undo === 'abort') {
      const { read, skipped, rejected } = this.#tally.total;
      this.#tally.committed = noCounts();
      this.#tally.open = { ...noCounts(), read, skipped, rejected };
    } else if (undo === 'transaction') {
      this.#tally.undoWrites();
    }
    const statuses: Partial<Record<string, Report['status']>> = { CANCELLED: 'cancelled', COMMIT_UNKNOWN: 'unknown' };
    error.report = this.#report(statuses[error.code] ?? 'failed');
    return error;
  }

  async #release(): Promise<void> {
    this.#released = true;
    const errors: unknown[] = [];
    const attempt = (work: () => unknown): Promise<unknown> =>
      (async () => work())().catch((error) => errors.push(error));
    await attempt(() => this.#source?.close());
    await attempt(() => this.#outlet?.abort());
    await attempt(() => this.#log.outlet?.abort());
    for (const { step } of this.#stages) await attempt(() => step.close?.());
    errors.push(...(await this.#resources.close()));
    for (const error of errors)
      this.#notices.add(`cleaning up failed: ${messageOf(error)}`, undefined, { code: 'CLEANUP_FAILED' });
  }

  #elapsed(): number {
    return Math.round(now() - this.#started);
  }

  #report(status: Report['status']): Report {
    const formats = reportedFormats(this.#outlet?.sink.fieldFormats?.() ?? this.#resumedFormats);
    const report = {
      status,
      ...this.#tally.total,
      notices: this.#notices.list(),
      durationMs: this.#elapsed(),
      ...formats,
    };
    return this.#context.dryRun ? { ...report, changes: this.#tally.changes } : report;
  }
}
