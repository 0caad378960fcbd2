import { invalidOption } from '@rowpipe/core';
import { decodeUtf8 } from '@rowpipe/text/utf8';

export interface Decoded {
  readonly text: string;
  /** The bytes that follow the text are not valid in the encoding. */
  readonly invalid?: boolean;
}

/** Turns bytes into text, keeping a character that a chunk cuts in two for the next call. */
export interface Decoder {
  write(bytes: Buffer): Decoded;
  end(): Decoded;
}

const NO_BYTES: Buffer = Buffer.alloc(0);

/** The length of UTF-8 bytes without the unfinished character at their end, if there is one. */
export function wholeUtf8Length(bytes: Buffer): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

function decodeValidUtf8(bytes: Buffer): Decoded {
  const text = decodeUtf8(bytes);
  if (text !== undefined) return { text };
  const repaired = Buffer.from(bytes.toString());
  let same = 0;
  while (same < bytes.length && bytes[same] === repaired[same]) same++;
  return { text: bytes.toString('utf8', 0, wholeUtf8Length(bytes.subarray(0, same))), invalid: true };
}

function decodeUtf16(bytes: Buffer): Decoded {
  const text = bytes.toString('utf16le');
  return text.isWellFormed() ? { text } : { text: text.slice(0, text.search(/\p{Cs}/u)), invalid: true };
}

function wholeUtf16Length(bytes: Buffer, highByte: 0 | 1): number {
  const even = bytes.length & ~1;
  return even > 0 && (bytes[even - 2 + highByte] & 0xfc) === 0xd8 ? even - 2 : even;
}

function unicodeDecoder(wholeLength: (bytes: Buffer) => number, decode: (bytes: Buffer) => Decoded): Decoder {
  let rest = NO_BYTES;
  return {
    write(chunk) {
      const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
      const length = wholeLength(bytes);
      rest = length < bytes.length ? Buffer.from(bytes.subarray(length)) : NO_BYTES;
      return decode(bytes.subarray(0, length));
    },
    end: () => ({ text: '', invalid: rest.length > 0 }),
  };
}

const SINGLE_BYTE = /^(?:(?:windows|cp)125\d|iso8859\d+|latin\d+)$/;

/** Finds the characters of Latin-1 that stand for something else in a code page. */
function differencesFromLatin1(decode: (bytes: Buffer) => string): RegExp {
  const all = decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)));
  const escapes = [...all].map((one, byte) =>
    one.charCodeAt(0) === byte ? '' : `\\x${Buffer.of(byte).toString('hex')}`,
  );
  return new RegExp(`[${escapes.join('')}]`);
}

/** An encoding's name without case and punctuation, so that `UTF-8` and `utf8` compare equal. */
export const plainName = (encoding: string): string => encoding.toLowerCase().replace(/[^a-z0-9]/g, '');

/** A decoder for any iconv name. Only code pages load iconv-lite. */
export async function openDecoder(encoding: string): Promise<Decoder> {
  switch (plainName(encoding)) {
    case 'utf8':
      return unicodeDecoder(wholeUtf8Length, decodeValidUtf8);
    case 'utf16le':
      return unicodeDecoder((bytes) => wholeUtf16Length(bytes, 1), decodeUtf16);
    case 'utf16be':
      return unicodeDecoder(
        (bytes) => wholeUtf16Length(bytes, 0),
        (bytes) => decodeUtf16(Buffer.from(bytes).swap16()),
      );
  }
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding)) {
    throw invalidOption('encoding', `"${encoding}" is not known`, 'Use a name such as utf-8 or windows-1252.');
  }
  const decoder = iconv.getDecoder(encoding, { stripBOM: false });
  // iconv-lite marks what it cannot decode with U+FFFD.
  const checked = (text = ''): Decoded => {
    const at = text.indexOf('\ufffd');
    return at < 0 ? { text } : { text: text.slice(0, at), invalid: true };
  };
  // Most Western text is the same in Latin-1, which Node decodes by copying.
  const differences = SINGLE_BYTE.test(plainName(encoding)) && differencesFromLatin1((bytes) => decoder.write(bytes));
  return {
    write(bytes) {
      const text = differences && bytes.toString('latin1');
      return text && !differences.test(text) ? { text } : checked(decoder.write(bytes));
    },
    end: () => checked(decoder.end()),
  };
}
