import {
  type CheckpointStore,
  type Counts,
  type FieldFormats,
  foldName,
  Notices,
  noCounts,
  type Reject,
  type Row,
  RowpipeError,
  Run,
  type RunContext,
  type RunPlan,
  type Transformer,
} from '@rowpipe/core';
import { type Database, type Session, storeOf, type Table } from '@rowpipe/databases/contracts';
import type { CompiledImport } from '@rowpipe/jobs/importer';
import { deletes } from '@rowpipe/savers/table';
import { samplesOfFormats } from '../../resume/index.ts';
import {
  type Answer,
  type ChunkBody,
  type ChunkJob,
  type ChunkResult,
  restoreRejects,
  restoreRows,
  storeRejects,
} from '../messages/chunk-format.ts';
import type { ChunkTable } from '../messages/chunk-table.ts';

/** What a worker keeps of a run from one chunk to the next. */
export interface WorkerRun {
  readonly database: Database;
  readonly compiled: CompiledImport;
  readonly table: Table | undefined;
  readonly chunks: ChunkTable;
}

/** Gives a row's fields that go to the key's columns. */
function keyPicker({ compiled, table }: WorkerRun): (row: unknown) => Row {
  const key = [compiled.saverOptions.key ?? table?.primaryKey ?? []].flat();
  const wanted = new Set(key.flatMap((name) => [name, name.split('.')[0]]).map(foldName));
  const verdicts = new Map<string, boolean>();
  const isKey = (name: string): boolean => {
    if (!verdicts.has(name)) verdicts.set(name, wanted.has(foldName(name)));
    return verdicts.get(name) as boolean;
  };
  return (row) => Object.fromEntries(Object.entries(row as Row).filter(([name]) => isKey(name)));
}

/** One attempt at a chunk: an ordinary run of the importer's later steps and saver, whose checkpoint store is the chunk table. */
export class ChunkRun {
  readonly #run: WorkerRun;
  readonly #job: ChunkJob;
  readonly #body: ChunkBody;
  readonly #notices = new Notices();
  readonly #rejects: Reject[] = [];
  readonly #kept = { seen: [] as Row[], spared: [] as (Row | null)[] };
  #neededTurn = false;

  constructor(run: WorkerRun, job: ChunkJob, body: ChunkBody) {
    this.#run = run;
    this.#job = job;
    this.#body = body;
  }

  async execute(): Promise<Answer> {
    const { inTurn, errorsLeft } = this.#job;
    try {
      await new Run(this.#plan()).execute();
      return { kind: 'committed' };
    } catch (error) {
      if (this.#neededTurn && !inTurn) return { kind: 'needsTurn' };
      const errors = this.#rejects.filter(({ problems }) => problems[0]?.code !== 'CHUNK_ROLLED_BACK');
      if (errorsLeft === null || errors.length <= errorsLeft) throw error;
      const result = this.#result({ ...noCounts(), rejected: this.#rejects.length });
      return { kind: 'tooManyErrors', result: { ...result, kept: undefined } };
    }
  }

  #requireTurn(): void {
    this.#neededTurn = true;
    if (!this.#job.inTurn) throw new RowpipeError('CANCELLED', 'the chunk must wait for the ones before it');
  }

  #noticing<Context extends RunContext>(context: Context): Context {
    return { ...context, notice: (message, line, about) => this.#notices.add(message, line, about) };
  }

  #plan(): RunPlan {
    const { transaction, chunkSize, errorsLeft, steps, fieldFormats } = this.#job;
    const { shape, batch, rejects, last } = this.#body;
    const { transformers, saver } = this.#run.compiled;
    const good = restoreRows(batch);
    const bad = restoreRejects(rejects);
    const rows = [...good.rows, ...bad.map(({ row }) => row)];
    // A step rejects the bad rows again. As a reader's rejects they would lose their keys, which `sync` needs.
    const rejecting: Transformer<unknown, unknown> = {
      open: () => ({ shape, transform: () => ({ ...good, rejects: bad, skipped: [] }), salvage: (row) => row as Row }),
    };
    const own = transformers.slice(transformers.length - steps);
    return {
      reader: {
        async *read({ describe }) {
          describe(shape);
          yield { rows, origins: [...good.origins, ...bad.map(({ origin }) => origin)] };
        },
      },
      transformers: [
        rejecting,
        ...own.map((one): typeof one => ({ open: (context) => one.open(this.#noticing(context)) })),
      ],
      saver: { open: (context) => saver.open(this.#noticing(context)) },
      deferDeletion: this.#keepingKeys(),
      checkpointStore: this.#checkpointStore(),
      chunk: { last, requireTurn: () => this.#requireTurn() },
      // The rows commit together, also where a step has made several of one.
      options: {
        transaction,
        chunkSize: Math.max(chunkSize, rows.length),
        fieldFormats,
        maxErrors: errorsLeft ?? Number.POSITIVE_INFINITY,
      },
    };
  }

  /** The import deletes, once it has the keys of all chunks. */
  #keepingKeys(): RunPlan['deferDeletion'] {
    const keyOf = keyPicker(this.#run);
    const { seen, spared } = this.#kept;
    return {
      seen(rows) {
        for (const row of rows) seen.push(keyOf(row));
      },
      spared(rows) {
        for (const row of rows) spared.push(typeof row === 'object' && row !== null ? keyOf(row) : null);
      },
    };
  }

  #checkpointStore(): CheckpointStore {
    let session: Session;
    let recorded = false;
    return {
      open: async (context) => {
        session = await storeOf(this.#run.database, 'queue').session(context);
        return undefined;
      },
      async *rejects() {},
      addRejects: (rejects) => {
        for (const { origin, problems } of rejects) this.#rejects.push({ origin, problems });
      },
      // The first commit has all the rows.
      record: async ({ counts, fieldFormats }) => {
        if (!recorded) await this.#run.chunks.record(session, this.#job.chunk, this.#result(counts, fieldFormats));
        recorded = true;
      },
    };
  }

  #result(counts: Counts, fieldFormats: FieldFormats = {}): ChunkResult {
    return {
      counts: { ...counts, read: 0 },
      rejects: storeRejects(this.#rejects),
      notices: this.#notices.list(),
      fieldFormats,
      ...(this.#job.version === 1 && { witnesses: samplesOfFormats(fieldFormats) }),
      neededTurn: this.#neededTurn,
      kept: deletes(this.#job.mode) ? this.#kept : undefined,
    };
  }
}
