/** Where a saver's bytes go: `write` any number of times, `finish`, then `commit`; or `abort` at any point. */
export interface ByteSink {
  /** Resolves when there is room for more. The bytes must not be changed afterwards. */
  write(data: string | Uint8Array): Promise<void>;
  /** Waits until everything is stored. */
  finish(): Promise<void>;
  /** Publishes the file, or ends the stream. */
  commit(): Promise<void>;
  /** Discards the file, or destroys the stream. Does nothing after `commit`. */
  abort(): Promise<void>;
}

const nothing = async (): Promise<void> => {};

export const NO_SINK: ByteSink = { write: nothing, finish: nothing, commit: nothing, abort: nothing };
