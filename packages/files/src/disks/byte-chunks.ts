export const CHUNK_SIZE = 64 * 1024;
/** What a local file gives in one read passes whole. */
const LARGEST_CHUNK = 4 * CHUNK_SIZE;

export const asBuffer = (bytes: ArrayBufferView): Buffer =>
  Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Text and bytes of any size as buffers that are neither empty nor large. */
export async function* byteChunks(items: AsyncIterable<unknown> | Iterable<unknown>): AsyncGenerator<Buffer> {
  let halfCharacter = '';
  for await (const item of items) {
    let bytes: Buffer;
    if (typeof item === 'string') {
      const text = halfCharacter + item;
      halfCharacter = /^[\ud800-\udbff]$/.test(text.slice(-1)) ? text.slice(-1) : '';
      bytes = encode(halfCharacter ? text.slice(0, -1) : text);
    } else if (ArrayBuffer.isView(item)) {
      encode(halfCharacter);
      bytes = asBuffer(item);
    } else {
      throw new TypeError('the stream must give bytes or text; a stream of rows goes straight to from()');
    }
    for (let start = 0; start < bytes.length; start += LARGEST_CHUNK)
      yield bytes.subarray(start, start + LARGEST_CHUNK);
  }
  encode(halfCharacter);
}

function encode(text: string): Buffer {
  if (!text.isWellFormed()) throw new TypeError('the text holds half of a surrogate pair');
  return Buffer.from(text);
}
