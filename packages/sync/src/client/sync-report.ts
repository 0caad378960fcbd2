import type { Notice } from '@rowpipe/core';

/** What became of one table. */
export interface TableReport {
  /** Its name on the server. */
  readonly name: string;
  /** Its name here. */
  readonly table: string;
  /** `replaced`: it has no key, so all its rows were deleted and the server's inserted. */
  readonly action: 'none' | 'created' | 'merged' | 'replaced';
  /** The rows that the server sent; none if the hashes matched. */
  readonly transferred: number;
  readonly inserted: number;
  readonly updated: number;
  readonly unchanged: number;
  readonly deleted: number;
}

/** What became of one folder. Paths start from it, and those of folders end in `/`. */
export interface FolderReport {
  /** Its name on the server. */
  readonly name: string;
  /** Its absolute path here. */
  readonly path: string;
  readonly inserted: readonly string[];
  readonly updated: readonly string[];
  readonly deleted: readonly string[];
  /** The number of files that were equal already. */
  readonly unchanged: number;
  /** The size of the new and changed files. */
  readonly bytes: number;
}

/** What a sync did or, in a dry run, would do. */
export interface SyncReport {
  readonly status: 'completed';
  readonly dryRun: boolean;
  readonly tables: readonly TableReport[];
  readonly folders: readonly FolderReport[];
  readonly notices: readonly Notice[];
  readonly durationMs: number;
}
