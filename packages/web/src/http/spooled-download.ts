import { Writable } from 'node:stream';
import { openUnlinked } from '@rowpipe/core';
import { streamOf } from './responses.ts';

const CHUNK_SIZE = 256 * 1024;
/** A client that reads nothing for this long loses its download, which frees the file. */
const LONGEST_SILENCE_MS = 5 * 60_000;

/**
 * Streams what `produce` writes, through a temporary file. The producer never waits for the client, so a slow one
 * holds no database session. A failure before the first byte is thrown; a later one breaks the stream.
 */
export async function spooledDownload(
  produce: (target: Writable, signal: AbortSignal) => Promise<unknown>,
  onEnd: () => void,
): Promise<ReadableStream<Uint8Array>> {
  const file = await openUnlinked();
  const stop = new AbortController();
  let written = 0;
  let outcome: { error?: unknown } | undefined;
  let wake = (): void => {};
  const target = new Writable({
    write(chunk: Buffer, _encoding, done) {
      file.appendFile(chunk).then(() => {
        written += chunk.length;
        wake();
        done();
      }, done);
    },
  });
  const settle = (result: { error?: unknown }): void => {
    outcome = result;
    wake();
  };
  const producing = produce(target, stop.signal).then(
    () => settle({}),
    (error) => settle({ error }),
  );
  const close = async (): Promise<void> => {
    if (stop.signal.aborted) return;
    stop.abort();
    clearTimeout(timer);
    await producing;
    await file.close().finally(onEnd);
  };
  const timer = setTimeout(close, LONGEST_SILENCE_MS).unref();
  const hasMore = async (position: number): Promise<boolean> => {
    while (written === position && !outcome) await new Promise<void>((resolve) => (wake = resolve));
    if (outcome?.error) await close();
    if (outcome?.error) throw outcome.error;
    return written > position;
  };
  async function* follow(): AsyncGenerator<Uint8Array> {
    for (let position = 0; await hasMore(position); timer.refresh()) {
      const bytes = Buffer.allocUnsafeSlow(Math.min(CHUNK_SIZE, written - position));
      const { bytesRead } = await file.read(bytes, 0, bytes.length, position);
      position += bytesRead;
      yield bytes.subarray(0, bytesRead);
    }
    await close();
  }
  await hasMore(0);
  return streamOf(follow(), close);
}
