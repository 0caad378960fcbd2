import type { Awaitable, Facts } from './batch.ts';

/** When a run's work becomes permanent. */
export type TransactionMode = 'run' | 'chunk' | 'row' | 'none';

/** Something that a run's stages share and that commits with it, such as a database session. */
export interface Resource {
  /** The time of a round trip to its server, if known. A run that must wait for it then takes more rows at a time. */
  readonly delayMs?: number;
  /** Makes the work so far permanent; `last` is true at the end of the run. Called in a dry run too. */
  commit?(last: boolean): Awaitable<void>;
  /** Undoes the work since the last commit. The run goes on afterwards. */
  rollback?(): Awaitable<void>;
  /** Always called, once and last. Undoes whatever is not committed, and in a dry run everything. */
  close(): Awaitable<void>;
}

/** What a notice says, for programs. */
export interface NoticeDetails {
  /** A stable name, such as `ENCODING_DETECTED`. */
  readonly code: string;
  readonly facts?: Facts;
}

/** One chunk of a queued import. Other workers may still be saving the chunks before it. */
export interface QueuedChunk {
  /** The source has no rows after it. */
  readonly last: boolean;
  /**
   * Call it before work whose result depends on earlier rows, such as creating a parent. If an earlier chunk is
   * unfinished it throws, and this chunk is undone and run again in its turn.
   */
  readonly requireTurn: () => void;
}

/** What every stage of a run is given. */
export interface RunContext {
  /** Aborts when the run fails, is cancelled or needs no more rows. Anything that waits should honour it. */
  readonly signal: AbortSignal;
  /** The number of rows to aim for in a batch. The run cuts larger batches itself. */
  readonly batchSize: number;
  /** No data may change. */
  readonly dryRun: boolean;
  /** The mode that the user asked for, if any. */
  readonly transaction: TransactionMode | undefined;
  /** Only in a queue's worker. */
  readonly chunk?: QueuedChunk;
  /** Adds to the report's notices. Equal messages are counted, so keep the line out of the message. */
  notice(message: string, line?: number, about?: NoticeDetails): void;
  /**
   * The run's one resource for `key`, opened on first use. The run commits and closes it. Since every stage shares
   * it, `open` should go by the context that it is given, which is the run's own.
   */
  resource<R extends Resource>(key: unknown, open: (run: RunContext) => Awaitable<R>): Promise<R>;
}
