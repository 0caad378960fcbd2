import {
  type CheckpointStore,
  type Counts,
  noCounts,
  type Origin,
  pack,
  type Reject,
  type Report,
  Run,
  type Saver,
  type Shape,
} from '@rowpipe/core';
import { type CompiledImport, definedOf } from '@rowpipe/jobs/importer';
import { type ChunkBody, storeRejects, storeRows } from '../messages/chunk-format.ts';
import type { StepDivision } from '../plan/step-division.ts';
import type { ClaimFinder, Claims } from './claim-finder.ts';

/** A chunk that is ready for the queue. */
export interface Chunk {
  /** A packed `ChunkBody`, as bytes that the garbage collector need not move while they wait. */
  readonly body: Buffer;
  readonly claims: Claims;
  /** Its source rows, and those of them that were skipped before the queue. */
  readonly counts: Counts;
  /** The rows that were rejected before the queue, by record. */
  readonly rejected: ReadonlyMap<number, Origin>;
  /** How much of the source had been read. */
  readonly fraction: number | undefined;
}

export interface Feed {
  readonly plan: CompiledImport;
  readonly division: StepDivision;
  readonly finder: ClaimFinder;
  readonly signal: AbortSignal;
  /** Called with the source's shape, once the source and the steps are open. */
  opened(shape: Shape): void;
  /** Reading waits for it. */
  add(chunk: Chunk): Promise<void>;
}

/** Reads the source through the import's own steps, as a run that commits each chunk by handing it on. */
export async function feedChunks(feed: Feed): Promise<{ report: Report; complete: boolean }> {
  const { plan, division, finder, signal } = feed;
  let sourceShape: Shape = {};
  let shape: ChunkBody['shape'] = {};
  let fraction: number | undefined;
  let complete = true;
  let batch = { rows: [] as unknown[], origins: [] as Origin[] };
  let rejects: Reject[] = [];
  let before = noCounts();
  /** Each chunk is held until the next has been read, so that the last one can be marked as the last. */
  let held: ((last: boolean) => Chunk) | undefined;

  const release = async (last: boolean): Promise<void> => {
    const chunk = held?.(last);
    held = undefined;
    if (chunk) await feed.add(chunk);
  };
  const saver: Saver<unknown> = {
    async open(context) {
      const { source, columns, extendedJson, jsonValues, delimiter, attributes } = context.shape;
      // An `undefined` anywhere would have every row walked once more when it is unpacked.
      shape = definedOf({
        source,
        columns: columns?.map((column) => ({ ...definedOf(column), name: column.name })),
        extendedJson,
        jsonValues,
        delimiter,
        attributes,
      });
      finder.serial = division.serial;
      await finder.prepare(plan, context);
      feed.opened(sourceShape);
      return {
        undo: 'transaction',
        // A bad row undoes its chunk in the worker, not here.
        transaction: 'row',
        save({ rows, origins }) {
          batch = { rows: batch.rows.concat(rows), origins: batch.origins.concat(origins) };
        },
        // Having this makes the steps salvage rejected rows.
        spare: () => {},
        finish(end) {
          complete = end.complete;
        },
      };
    },
  };
  const checkpointStore: CheckpointStore = {
    open: () => undefined,
    async *rejects() {},
    addRejects(more) {
      rejects = rejects.concat(more);
    },
    async record({ counts: total }) {
      const counts = { ...noCounts(), read: total.read - before.read, skipped: total.skipped - before.skipped };
      before = total;
      if (counts.read + counts.skipped + batch.rows.length + rejects.length === 0) return;
      await release(false);
      const body = { shape, batch: storeRows(batch), rejects: storeRejects(rejects) };
      const rejected = new Map(rejects.map(({ origin }) => [origin.record, origin]));
      const chunk = { claims: await finder.claimsOf(batch), counts, rejected, fraction };
      held = (last) => ({ ...chunk, body: Buffer.from(pack({ ...body, last } satisfies ChunkBody)) });
      batch = { rows: [], origins: [] };
      rejects = [];
    },
  };
  const { transaction, chunkSize } = plan.options;
  const run = new Run({
    reader: {
      read: (context) =>
        plan.reader.read({
          ...context,
          describe(described) {
            sourceShape = described;
            context.describe(described);
          },
          progress(done, total) {
            fraction = total > 0 ? Math.min(1, done / total) : undefined;
          },
        }),
    },
    transformers: division.transformers,
    options: { transaction, chunkSize, signal, maxErrors: Number.POSITIVE_INFINITY },
    ...{ saver, checkpointStore, keepRejectFields: true },
  });
  try {
    const report = await run.execute();
    await release(true);
    return { report, complete };
  } finally {
    // The whole chunks before a failure of the source are saved.
    if (!signal.aborted) await release(false);
  }
}
