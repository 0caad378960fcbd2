import type { Awaitable } from '@rowpipe/core';

export interface DiskContext {
  /** Aborts when the work is no longer wanted. */
  readonly signal: AbortSignal;
}

export interface DiskReadContext extends DiskContext {
  /** Tells the file's size. It drives the progress, and a file that then ends sooner fails the run. */
  expectSize(bytes: number): void;
}

export interface DiskEntry {
  /** Without its folder. */
  readonly name: string;
  /** A `link` may lead to either; `**` does not follow one. */
  readonly type: 'file' | 'folder' | 'link';
}

/** A file that is stored in full, but not yet under its name. */
export interface StagedFile {
  /** Puts it in place of any older one, in one step. */
  commit(): Awaitable<unknown>;
  /** Discards it. Called in place of `commit`, or after one that failed. */
  abort?(): Awaitable<unknown>;
}

/** A place that holds files by path, with `/` between folders. Only `read` is required. */
export interface Disk {
  /**
   * Gives a file's bytes: an async generator that cleans up in `finally`, or a stream. For a missing file it
   * throws an error whose `code` is `NOT_FOUND` or `ENOENT`.
   */
  read(path: string, context: DiskReadContext): AsyncIterable<Uint8Array>;
  /** Stores all the chunks out of sight. If they throw, or it fails, it removes what it has stored and throws. */
  write?(path: string, chunks: AsyncIterable<Uint8Array>, context: DiskContext): Promise<StagedFile>;
  /** What a folder holds, for globs; nothing if it is missing. The top folder is `''`. */
  list?(folder: string, context: DiskContext): Awaitable<readonly DiskEntry[]>;
  /** Text that changes when the file does, such as its size and time; `undefined` if it is missing. */
  version?(path: string, context: DiskContext): Awaitable<string | undefined>;
  /** The file as messages name it. Leave passwords out. */
  nameOf?(path: string): string;
}
