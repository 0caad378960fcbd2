import { CHUNK_SIZE } from './byte-chunks.ts';
import type { ByteSink } from './byte-sink.ts';
import { Pump } from './pump.ts';

export async function gzipSink(inner: ByteSink): Promise<ByteSink> {
  const { createGzip } = await import('node:zlib');
  // With room for several writes, zlib's thread compresses while the caller makes the next ones.
  const options = { chunkSize: CHUNK_SIZE, highWaterMark: 8 * CHUNK_SIZE };
  const pump = new Pump(createGzip(options), async (chunks) => {
    for await (const chunk of chunks) await inner.write(chunk);
  });
  return {
    write: (data) => pump.write(data),
    finish: () => pump.end().then(() => inner.finish()),
    commit: () => inner.commit(),
    abort() {
      pump.destroy();
      return inner.abort();
    },
  };
}
