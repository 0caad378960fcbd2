import type { RunContext } from '@rowpipe/core';
import type { SourceFile } from '@rowpipe/files/disks';
import { decodeText } from '@rowpipe/readers/text';
import { withHead } from './with-head.ts';

const DECLARATION = /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']([\w.:-]+)["']/;
const LONGEST_DECLARATION = 1024;

/** The encoding that a document's first bytes show or declare. A byte-order mark is left to `decodeText`. */
function encodingOf(head: Buffer): string | undefined {
  const start = head.toString('latin1', 0, LONGEST_DECLARATION);
  if (start.startsWith('<\0\0\0')) return 'utf-32le';
  if (start.startsWith('\0\0\0<')) return 'utf-32be';
  if (start.startsWith('<\0')) return 'utf-16le';
  if (start.startsWith('\0<')) return 'utf-16be';
  const declared = DECLARATION.exec(start)?.[1];
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
  return declared && !/^(utf-?(16|32)|ucs|unicode)/i.test(declared) ? declared : undefined;
}

/** A document's text, in the encoding given, or else in its own. */
export async function* decodeXml(
  source: SourceFile,
  encoding: string | undefined,
  context: RunContext,
): AsyncGenerator<string> {
  let size = 0;
  const { head, all } = await withHead(source.chunks, (chunk) => {
    size += chunk.length;
    return size >= LONGEST_DECLARATION || chunk.includes('>');
  });
  const start = Buffer.concat(head, Math.min(size, LONGEST_DECLARATION));
  yield* decodeText({ ...source, chunks: all }, { encoding: encoding ?? encodingOf(start) }, context);
}
