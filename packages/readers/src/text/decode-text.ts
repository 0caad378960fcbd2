import { isAscii } from 'node:buffer';
import { is, type OptionChecks, RowpipeError, type RunContext, showValue } from '@rowpipe/core';
import type { SourceFile } from '@rowpipe/files/disks';
import { type ExpectedText, looksBinary, refuseKinds, wrongKind } from '@rowpipe/readers/kinds';
import { type Decoded, openDecoder, plainName } from './decoders.ts';
import { detectAtStart, detectPastAscii } from './detect-encoding.ts';
import type { CodePageGuess, Reading } from './guess-code-page.ts';
import { countLineBreaks } from './line-breaks.ts';
import { Lookahead } from './lookahead.ts';

export interface TextOptions {
  /** Any iconv name, such as `windows-1252` or `shift_jis`. By default it is detected. A byte-order mark comes first. */
  readonly encoding?: string;
}

export const TEXT_OPTIONS: OptionChecks<TextOptions> = { encoding: is.name };

/** Larger strings are allocated outside the young generation, and make batches that outlive it. */
const LARGEST_PIECE = 64 * 1024;

/** How much of the ASCII before the first accent is kept, to judge the word that it stands in. */
const LEAD = 16;

async function* inPieces(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += LARGEST_PIECE) yield chunk.subarray(at, at + LARGEST_PIECE);
  }
}

/**
 * A file's text, in pieces that are never empty and never split a character, without its byte-order mark.
 * ASCII passes as it comes, and the first byte past it settles the encoding, however late that is. Bytes
 * that cannot be decoded are an error, after the text before them. So is a file that is binary, or of a kind of
 * markup that `expected` refuses.
 */
export async function* decodeText(
  file: SourceFile,
  options: TextOptions,
  context: RunContext,
  expected: ExpectedText = { name: 'text' },
): AsyncGenerator<string> {
  const chunks = new Lookahead(inPieces(refuseKinds(file, expected)));
  let line = 1;
  let endsInReturn = false;
  function* pass({ text, invalid }: Decoded, encoding = 'ASCII'): Generator<string> {
    if (text !== '') {
      line += countLineBreaks(text) - (endsInReturn && text[0] === '\n' ? 1 : 0);
      endsInReturn = text.endsWith('\r');
      yield text;
    }
    if (!invalid) return;
    const hint = 'Set encoding to the one that the file was saved in, such as windows-1252.';
    throw new RowpipeError('MALFORMED_INPUT', `the text is not valid ${encoding}`, {
      source: file.name,
      line,
      hint,
      facts: { options: ['encoding'] },
    });
  }

  try {
    const start = await detectAtStart(chunks);
    if (!start.marked && looksBinary(start.bytes, start.encodings[0] ?? options.encoding)) {
      throw wrongKind('binary', expected.name, { source: file.name });
    }
    let bytes: Buffer | undefined = start.bytes;
    let encoding = chooseEncoding(start.encodings[0], start.marked, options.encoding, context);
    for (let lead = ''; encoding === undefined && bytes; ) {
      const ascii: number = isAscii(bytes) ? bytes.length : bytes.findIndex((byte) => byte > 0x7f);
      const text = bytes.toString('latin1', 0, ascii);
      lead = (lead + text.slice(-LEAD)).slice(-LEAD);
      yield* pass({ text });
      if (ascii === bytes.length) {
        bytes = await chunks.next();
        continue;
      }
      const detected = await detectPastAscii(chunks, bytes.subarray(ascii), lead);
      if (detected.encodings.length !== 1) throw unknownEncoding(detected, file.name, line);
      [bytes, encoding] = [detected.bytes, detected.encodings[0]];
      noticeEncoding(encoding, context, line, detected.readings);
    }
    if (encoding === undefined) return;
    const decoder = await openDecoder(encoding);
    for (; bytes; bytes = await chunks.next()) yield* pass(decoder.write(bytes), encoding);
    yield* pass(decoder.end(), encoding);
  } finally {
    await chunks.close();
  }
}

const showReadings = (readings: readonly Reading[]): string =>
  readings.map(({ encoding, text }) => `${showValue(text)} in ${encoding}`).join(', ');

function noticeEncoding(encoding: string, context: RunContext, line?: number, readings?: readonly Reading[]): void {
  if (encoding === 'UTF-8') return;
  const doubt = readings ? ` (${showReadings(readings)})` : '';
  const message = `the text was read as ${encoding}${doubt}; set encoding if it is another`;
  context.notice(message, line, {
    code: 'ENCODING_DETECTED',
    facts: { encoding, options: ['encoding'], ...(readings && { readings }) },
  });
}

function chooseEncoding(
  found: string | undefined,
  marked: boolean | undefined,
  asked: string | undefined,
  context: RunContext,
): string | undefined {
  if (asked === undefined) {
    if (found) noticeEncoding(found, context);
    return found;
  }
  // `utf-16` leaves the byte order open.
  if (found && plainName(found).startsWith(plainName(asked))) return found;
  if (!marked) return plainName(asked) === 'utf16' ? 'UTF-16LE' : asked;
  context.notice(`the text was read as ${found}, which its byte-order mark declares, and not as ${asked}`, undefined, {
    code: 'ENCODING_DETECTED',
    facts: { encoding: found ?? null, asked },
  });
  return found;
}

function unknownEncoding({ encodings, readings }: CodePageGuess, source: string, line: number): RowpipeError {
  const hint = readings ? `Set encoding; a word reads ${showReadings(readings)}.` : 'Set encoding.';
  return new RowpipeError('AMBIGUOUS_INPUT', 'the text is not UTF-8, and its encoding cannot be told', {
    source,
    line,
    hint,
    facts: { option: 'encoding', options: ['encoding'], choices: encodings, readings },
  });
}
