import type { RunContext } from '@rowpipe/core';
import type { SourceFile } from '@rowpipe/files/disks';
import type { FileKind } from '@rowpipe/readers/kinds';
import { withHead } from '@rowpipe/readers/kinds';
import { decodeText } from '@rowpipe/readers/text';

const DECLARATION = /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']([\w.:-]+)["']/;
const LONGEST_DECLARATION = 1024;

/** Files declared as these mostly hold the signs, such as `€`, that Windows has in place of their control characters. */
const WINDOWS_SUPERSETS: readonly (readonly [RegExp, string])[] = [
  [/^(?:iso[_-]?8859[_-]?1|latin-?1)$/i, 'windows-1252'],
  [/^(?:iso[_-]?8859[_-]?9|latin-?5)$/i, 'windows-1254'],
  [/^(?:iso[_-]?8859[_-]?11|tis-?620)$/i, 'windows-874'],
];

/** The encoding that a document's first bytes show or declare. A byte-order mark is left to `decodeText`. */
function encodingOf(head: Buffer): string | undefined {
  const start = head.toString('latin1', 0, LONGEST_DECLARATION);
  if (start.startsWith('<\0\0\0')) return 'utf-32le';
  if (start.startsWith('\0\0\0<')) return 'utf-32be';
  if (start.startsWith('<\0')) return 'utf-16le';
  if (start.startsWith('\0<')) return 'utf-16be';
  const declared = DECLARATION.exec(start)?.[1];
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
  if (!declared || /^(utf-?(16|32)|ucs|unicode)/i.test(declared)) return undefined;
  return WINDOWS_SUPERSETS.find(([name]) => name.test(declared))?.[1] ?? declared;
}

/** A document's text, in the encoding given, or else in its own. */
export async function* decodeXml(
  source: SourceFile,
  encoding: string | undefined,
  context: RunContext,
  refuses: readonly FileKind[] = [],
): AsyncGenerator<string> {
  const enough = (size: number, chunk: Buffer): boolean => size >= LONGEST_DECLARATION || chunk.includes('>');
  const { head, all } = await withHead(source.chunks, enough);
  const start = Buffer.concat(head);
  yield* decodeText({ ...source, chunks: all }, { encoding: encoding ?? encodingOf(start) }, context, {
    name: 'XML',
    refuses,
    takesFragments: true,
  });
}
