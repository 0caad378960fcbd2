import type { Readable } from 'node:stream';

const COPY_DATA = 0x64;
const COPY_OUT_RESPONSE = 0x48;
/** A message's type and its length, which counts itself. */
const HEAD_BYTES = 5;

/**
 * The server sends each row of a COPY as a message, and pg-copy-streams makes a buffer for each, which takes a
 * quarter of an export's time. This closes the gaps between them in the socket's chunk instead. From the first
 * message of another kind on, the library's parser has the stream; so it has if it ever renames that method.
 */
export function unframeInPlace<T extends Readable>(stream: T): T {
  const own = stream as T & { _parse(chunk: Buffer): boolean };
  const parse = own._parse;
  /** The start of a head that a chunk has cut. */
  let cut: Buffer | undefined;
  let left = 0;
  let isData = false;
  own._parse = (chunk) => {
    const bytes = cut ? Buffer.concat([cut, chunk]) : chunk;
    let from = 0;
    let to = 0;
    let other = false;
    for (;;) {
      const size = Math.min(left, bytes.length - from);
      if (isData) {
        bytes.copyWithin(to, from, from + size);
        to += size;
      }
      from += size;
      left -= size;
      if (from === bytes.length) break;
      isData = bytes[from] === COPY_DATA;
      other = !isData && bytes[from] !== COPY_OUT_RESPONSE;
      if (other || from + HEAD_BYTES > bytes.length) break;
      left = bytes.readUInt32BE(from + 1) - 4;
      from += HEAD_BYTES;
    }
    const wantsMore = to === 0 || stream.push(bytes.subarray(0, to));
    cut = from < bytes.length ? bytes.subarray(from) : undefined;
    if (!other) return wantsMore;
    own._parse = parse;
    return own._parse(cut as Buffer) && wantsMore;
  };
  return stream;
}
