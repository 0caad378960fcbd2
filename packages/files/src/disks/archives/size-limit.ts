import { RowpipeError } from '@rowpipe/core';

/** The default limit for what is unpacked from a zip archive as a stream. */
export const MOST_UNZIPPED = 4 * 1024 ** 3;
/** The default limit for what has to be held in memory. */
export const MOST_HELD = 512 * 1024 ** 2;

/** Fails if `size` is past the limit. `subject` leads up to the size, as in "the file unpacks to". */
export function checkSize(source: string, subject: string, size: number, max: number): void {
  if (size <= max) return;
  throw new RowpipeError('LIMIT_EXCEEDED', `${subject} ${size} bytes, and the limit is ${max}`, {
    source,
    hint: 'Raise maxUnpackedSize if that is right.',
    facts: { option: 'maxUnpackedSize', max },
  });
}

/** Passes chunks on until they add up to more than `max` bytes. */
export async function* withinSize(chunks: AsyncIterable<Buffer>, source: string, max: number): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    checkSize(source, 'the file comes to at least', size, max);
    yield chunk;
  }
}
