import type { CsvBlock } from '@rowpipe/core';

const [QUOTE, BACKSLASH] = Buffer.from('"\\');
/** The longest form of one byte, as in `\u001f`. */
const LONGEST_ESCAPE = 6;
/** `null` as one little-endian word. */
const NULL = Buffer.from('null').readInt32LE();

/** The JSON of each byte that cannot stand in a string as it is. */
const ESCAPES = Array.from({ length: 256 }, (_, code) =>
  code < 0x20 || code === QUOTE || code === BACKSLASH ? JSON.stringify(String.fromCharCode(code)).slice(1, -1) : '',
);

/** Text as whole words, which are four times as quick to copy as bytes. What pads the last one is written over. */
function wordsOf(text: string): { words: Int32Array; length: number } {
  const length = Buffer.byteLength(text);
  const bytes = Buffer.alloc((length + 3) & ~3);
  bytes.write(text);
  return { words: Int32Array.from({ length: bytes.length / 4 }, (_, at) => bytes.readInt32LE(at * 4)), length };
}

/**
 * Rewrites CSV as JSON objects byte by byte, with `before` and `after` around each. Measured against making rows,
 * to whose output its tests hold it.
 */
export function csvAsJson(names: readonly string[], before: string, after: string): (block: CsvBlock) => Buffer {
  const labels = names.map((name, at) => wordsOf(`${at === 0 ? `${before}{` : ','}${JSON.stringify(name)}:`));
  labels.push(wordsOf(`}${after}`));
  const rowBytes = labels.reduce((sum, { length }) => sum + length + 4, 0);
  const stops = Uint8Array.from(ESCAPES, (text) => text.length);
  let input = Buffer.alloc(0);
  let output = Buffer.alloc(0);

  return ({ text, count, delimiter, lineEnd }) => {
    if (input.length < text.length * 3) input = Buffer.allocUnsafe(text.length * 4);
    const needed = input.write(text) * LONGEST_ESCAPE + count * rowBytes;
    if (output.length < needed) output = Buffer.allocUnsafe(needed * 2);
    const length = rewrite(input, output, count, labels, stops, delimiter.charCodeAt(0), lineEnd);
    return Buffer.from(output.subarray(0, length));
  };
}

function rewrite(
  input: Buffer,
  output: Buffer,
  count: number,
  labels: readonly ReturnType<typeof wordsOf>[],
  stops: Uint8Array,
  delimiter: number,
  lineEnd: string,
): number {
  const view = new DataView(output.buffer, output.byteOffset, output.length);
  const width = labels.length - 1;
  let from = 0;
  let at = 0;
  for (let row = 0; row < count; row++, from += lineEnd.length - 1) {
    for (let column = 0; ; column++, from++) {
      const { words, length } = labels[column];
      for (let word = 0; word < words.length; word++) view.setInt32(at + word * 4, words[word], true);
      at += length;
      if (column === width) break;
      const separator = column === width - 1 ? lineEnd.charCodeAt(0) : delimiter;
      let code = input[from];
      if (code === separator) {
        view.setInt32(at, NULL, true);
        at += 4;
        continue;
      }
      const quoted = code === QUOTE;
      const last = quoted ? QUOTE : separator;
      if (quoted) from++;
      output[at++] = QUOTE;
      for (;;) {
        code = input[from];
        if (code === last && (!quoted || input[++from] !== QUOTE)) break;
        from++;
        if (stops[code] === 0) output[at++] = code;
        else for (let index = 0; index < stops[code]; index++) output[at++] = ESCAPES[code].charCodeAt(index);
      }
      output[at++] = QUOTE;
    }
  }
  return at;
}
