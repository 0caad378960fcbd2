import { isAscii, isUtf8 } from 'node:buffer';
import { wholeUtf8Length } from './decoders.ts';
import { type CodePageGuess, guessCodePage } from './guess-code-page.ts';
import type { Lookahead } from './lookahead.ts';

/** Every verdict rests on a fixed stretch of bytes, so that it is the same however they arrive. */
const LINE_SAMPLE = 256;
const CODE_PAGE_SAMPLE = 16 * 1024;

const LONGEST_MARK = 4;
const MARKS: readonly (readonly [encoding: string, mark: Buffer])[] = [
  ['UTF-8', Buffer.of(0xef, 0xbb, 0xbf)],
  ['UTF-32LE', Buffer.of(0xff, 0xfe, 0, 0)],
  ['UTF-32BE', Buffer.of(0, 0, 0xfe, 0xff)],
  ['UTF-16LE', Buffer.of(0xff, 0xfe)],
  ['UTF-16BE', Buffer.of(0xfe, 0xff)],
];

/** Bytes that were looked at and are still to be decoded, and the encodings that they may be in. */
export interface Detected extends CodePageGuess {
  readonly bytes: Buffer;
  /** A byte-order mark said so. */
  readonly marked?: boolean;
}

async function extend(
  chunks: Lookahead<Buffer>,
  start: Buffer,
  isFull: (bytes: Buffer) => boolean,
  willDo?: (bytes: Buffer) => boolean,
): Promise<Buffer> {
  let bytes = start;
  if (isFull(bytes)) return bytes;
  await chunks.gather({
    add(chunk) {
      bytes = bytes.length > 0 ? Buffer.concat([bytes, chunk]) : chunk;
      return isFull(bytes);
    },
    willDo: () => willDo?.(bytes) ?? false,
  });
  return bytes;
}

/** The bytes up to the first line feed at or after `from`, once there are enough to tell. */
function firstLine(bytes: Buffer, from = 0): Buffer | undefined {
  const end = bytes.subarray(0, LINE_SAMPLE).indexOf(0x0a, from);
  if (end >= 0) return bytes.subarray(0, end + 1);
  return bytes.length >= LINE_SAMPLE ? bytes.subarray(0, LINE_SAMPLE) : undefined;
}

const startsAsUtf8 = (bytes: Buffer): boolean => isUtf8(bytes.subarray(0, wholeUtf8Length(bytes)));

/** UTF-16 shows in its delimiters, digits and line ends, whose zero bytes all fall on one side. */
function unmarkedUtf16(sample: Buffer): string[] {
  const narrow = [0, 0];
  for (let at = 0; at + 1 < sample.length; at += 2) {
    if (sample[at + 1] === 0 && sample[at] !== 0) narrow[0]++;
    if (sample[at] === 0 && sample[at + 1] !== 0) narrow[1]++;
  }
  const most = Math.max(...narrow);
  // A stray NUL in ordinary text must not pass for it.
  const plain = sample.filter((byte) => byte >= 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09);
  const share = isUtf8(sample) && plain.length + narrow[0] + narrow[1] === sample.length ? 0.6 : 0.05;
  if (most < Math.max(2, (share * sample.length) / 2) || Math.min(...narrow) * 3 > most) return [];
  return [narrow[0] === most ? 'UTF-16LE' : 'UTF-16BE'];
}

/** What the start of a file tells: a byte-order mark, which is taken off, or UTF-16 without one. */
export async function detectAtStart(chunks: Lookahead<Buffer>): Promise<Detected> {
  const start = await extend(
    chunks,
    Buffer.alloc(0),
    (bytes) => firstLine(bytes, LONGEST_MARK - 1) !== undefined,
    (bytes) => bytes.length >= LONGEST_MARK,
  );
  for (const [encoding, mark] of MARKS) {
    if (mark.equals(start.subarray(0, mark.length))) {
      return { bytes: start.subarray(mark.length), encodings: [encoding], marked: true };
    }
  }
  const line = firstLine(start, LONGEST_MARK - 1) ?? start;
  if (!line.includes(0) && startsAsUtf8(line)) return { bytes: start, encodings: [] };
  const bytes = await extend(
    chunks,
    start,
    ({ length }) => length >= LINE_SAMPLE,
    () => true,
  );
  return { bytes, encodings: unmarkedUtf16(bytes.subarray(0, LINE_SAMPLE)) };
}

/** Whether bytes are UTF-8 with some damage, which no code page would read rightly. */
function isMostlyUtf8(sample: Buffer): boolean {
  const others = sample.toString().match(/[^\0-\x7f]/gu) ?? [];
  return others.length > 3 && others.filter((character) => character === '\ufffd').length * 3 < others.length;
}

/** Tells UTF-8 from the code pages. `start` begins at the file's first byte past ASCII, and `before` led up to it. */
export async function detectPastAscii(chunks: Lookahead<Buffer>, start: Buffer, before: string): Promise<Detected> {
  const line = await extend(
    chunks,
    start,
    (bytes) => firstLine(bytes) !== undefined,
    (bytes) => !isAscii(bytes.subarray(0, wholeUtf8Length(bytes))),
  );
  const sure = firstLine(line);
  if (sure || !chunks.ended ? startsAsUtf8(sure ?? line) : isUtf8(line)) return { bytes: line, encodings: ['UTF-8'] };
  const bytes = await extend(
    chunks,
    line,
    ({ length }) => length >= CODE_PAGE_SAMPLE,
    () => true,
  );
  const sample = bytes.subarray(0, CODE_PAGE_SAMPLE);
  if (isMostlyUtf8(sample)) return { bytes, encodings: ['UTF-8'] };
  return { bytes, ...(await guessCodePage(Buffer.concat([Buffer.from(before, 'latin1'), sample]))) };
}
