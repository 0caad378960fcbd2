import type { SourceFile } from '@rowpipe/files/disks';
import {
  asciiOf,
  type FileKind,
  isWholePage,
  MARKUP_SAMPLE,
  markupKindOf,
  pageWithoutTable,
  signedKindOf,
  wrongKind,
  zippedKindOf,
} from './file-kind.ts';

/** What a reader takes a text for, and the kinds of text that it would misread. */
export interface ExpectedText {
  readonly name: string;
  readonly refuses?: readonly FileKind[];
  /** It refuses HTML only as a whole page. A bare `<table>` is XML like any other. */
  readonly takesFragments?: boolean;
}

/** How far a web page is searched for a table, for the sake of the message. */
const MOST_SEARCHED = 1024 * 1024;

/**
 * A file's chunks, which fail as soon as they show a binary format or one of the `refused` kinds of markup. They are
 * not held back, since a slow stream's first rows must not wait.
 */
export async function* refuseKinds(
  { name: source, chunks, archive }: SourceFile,
  { name: expected, refuses: refused = [], takesFragments }: ExpectedText,
): AsyncGenerator<Buffer> {
  if (archive) throw wrongKind(await zippedKindOf(archive), expected, { source });
  let head: Buffer = Buffer.alloc(0);
  let isPage = false;
  for await (const chunk of chunks) {
    if (isPage || head.length < MARKUP_SAMPLE) {
      head = head.length === 0 ? chunk : Buffer.concat([head, chunk]);
      const markup = refused.length > 0 && (!takesFragments || isWholePage(head)) ? markupKindOf(head) : undefined;
      const kind = signedKindOf(head) ?? refused.find((other) => other === markup);
      isPage = kind === 'html' && head.length < MOST_SEARCHED && !/<table[\s>]/i.test(asciiOf(head));
      if (kind && !isPage) throw wrongKind(kind, expected, { source });
    }
    if (!isPage) yield chunk;
  }
  if (isPage) throw pageWithoutTable(source);
}

/** The kinds of text that a reader of lines would otherwise make rows of. */
export const MARKUP_KINDS: readonly FileKind[] = ['html', 'mhtml', 'excel-xml', 'ods', 'xml'];
