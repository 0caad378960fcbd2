// Strings have too many inner forms for V8 to cache the lookup of `text.charCodeAt`. This call needs no lookup.
const { charCodeAt } = String.prototype;

/** The table for `writeUtf8` that makes it stop at these UTF-16 code units. */
export function stopTable(characters: string): Uint8Array {
  const stops = new Uint8Array(0x10000);
  for (let index = 0; index < characters.length; index++) stops[characters.charCodeAt(index)] = 1;
  return stops;
}

/**
 * Writes short text as UTF-8 and gives the position after it, or -1 at a character that `stops` flags. There must be
 * room for three bytes a code unit. Measured against testing each text with a pattern and encoding them joined.
 */
export function writeUtf8(text: string, length: number, bytes: Buffer, start: number, stops: Uint8Array): number {
  let at = start;
  for (let index = 0; index < length; index++) {
    const code = charCodeAt.call(text, index);
    if (stops[code] === 1) return -1;
    if (code < 0x80) {
      bytes[at++] = code;
    } else if (code < 0x800) {
      bytes[at++] = 0xc0 | (code >> 6);
      bytes[at++] = 0x80 | (code & 0x3f);
    } else if ((code & 0xfc00) === 0xd800) {
      at += bytes.write(text.slice(index, ++index + 1), at);
    } else {
      bytes[at++] = 0xe0 | (code >> 12);
      bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
      bytes[at++] = 0x80 | (code & 0x3f);
    }
  }
  return at;
}
