import { isUtf8 } from 'node:buffer';
import { invalidOption, type Problem, RowpipeError } from '@rowpipe/core';

/** An encoding that text is written in. */
export interface TextEncoding {
  readonly name: string;
  readonly isUtf8: boolean;
  /** The first character of a text that the encoding lacks. Half a surrogate pair is one in every encoding. */
  lacks(text: string): string | undefined;
  /** Why a value cannot be written; undefined if it can. */
  check(text: string): Problem | undefined;
  encode(text: string): Buffer;
  decode(bytes: Buffer): string;
}

const HALF_PAIR = /\p{Cs}/u;
const halfPairIn = (text: string): string | undefined => (text.isWellFormed() ? undefined : HALF_PAIR.exec(text)?.[0]);
const hexOf = (character: string): string => (character.codePointAt(0) ?? 0).toString(16).padStart(4, '0');

function withCheck(encoding: Omit<TextEncoding, 'check'>): TextEncoding {
  const check = (text: string): Problem | undefined => {
    const character = encoding.lacks(text);
    if (!character) return undefined;
    const codePoint = `U+${hexOf(character).toUpperCase()}`;
    const reason = `has a character that ${encoding.name} cannot hold (${codePoint})`;
    return { reason, reasonCode: 'UNSUPPORTED_CHARACTER', facts: { encoding: encoding.name, codePoint } };
  };
  return { ...encoding, check };
}

const UTF8 = withCheck({
  name: 'UTF-8',
  isUtf8: true,
  lacks: halfPairIn,
  encode: (text) => Buffer.from(text),
  decode: (bytes) => bytes.toString(),
});

/** Any iconv name. UTF-8 loads no library. */
export async function loadEncoding(name = 'UTF-8'): Promise<TextEncoding> {
  if (/^utf-?8$/i.test(name)) return UTF8;
  const { default: iconv } = await import('iconv-lite');
  // Under a name without a byte order, iconv-lite would start every piece with a mark.
  const exact = /^utf-?(?:16|32)$/i.test(name) ? `${name}le` : name;
  if (!iconv.encodingExists(exact)) {
    throw invalidOption('encoding', `"${name}" is not known`, 'Use a name such as utf-8 or windows-1252.');
  }
  const encode = (text: string): Buffer => iconv.encode(text, exact);
  const decode = (bytes: Buffer): string => iconv.decode(bytes, exact, { stripBOM: false });
  const known = new Map<string, boolean>([['\ufffd', false]]);
  // iconv-lite writes `?` or a look-alike for what it lacks, so a character must come back as it went.
  const missingIn = (text: string): string | undefined => {
    for (const character of text.match(/[^\t\n\r -Za-z]/gu) ?? []) {
      if (!known.has(character)) known.set(character, decode(encode(character)) === character);
      if (!known.get(character)) return character;
    }
    return undefined;
  };
  return withCheck({
    name,
    isUtf8: false,
    lacks: /^(?:utf|ucs)/i.test(name) ? halfPairIn : missingIn,
    encode,
    decode,
  });
}

/** The encoding of a file that is appended to: the one that it is marked with, or else `asked`, or else UTF-8. */
export function encodingOfExisting(head: Buffer, asked: string | undefined, source: string): string | undefined {
  const start = head.toString('hex', 0, 4);
  if (start === 'fffe0000') return 'UTF-32LE';
  if (start.startsWith('fffe')) return 'UTF-16LE';
  if (start.startsWith('feff')) return 'UTF-16BE';
  if (start.startsWith('efbbbf')) return 'UTF-8';
  if (asked !== undefined) return asked;
  // The head may end in the middle of a character.
  const whole = head.subarray(0, head.findLastIndex((byte) => byte < 0x80) + 1);
  if (isUtf8(whole) && !head.subarray(0, 2).includes(0)) return undefined;
  const details = { source, hint: 'Set encoding to the one that it has.', facts: { options: ['encoding'] } };
  throw new RowpipeError('AMBIGUOUS_INPUT', 'the file to append to is not UTF-8', details);
}

/** A text with each character that an encoding lacks spelled as `\u{20ac}`. For rejects, which are never refused. */
export function escapeUnwritable(text: string, encoding: Pick<TextEncoding, 'lacks'>): string {
  return Array.from(text, (character) => (encoding.lacks(character) ? `\\u{${hexOf(character)}}` : character)).join('');
}
