import type { SourceFile } from '@rowpipe/files/disks';
import { type FileKind, MARKUP_SAMPLE, markupKindOf, signedKindOf, zippedKindOf } from './file-kind.ts';
import { withHead } from './with-head.ts';

/** The kind of a file, from its parts or its first bytes. Plain text has none. */
export async function kindOf(head: Buffer, archive: SourceFile['archive']): Promise<FileKind | undefined> {
  return archive ? zippedKindOf(archive) : (signedKindOf(head) ?? markupKindOf(head));
}

/** Looks at a file's start. The `file` of the result can still be read from its first byte. */
export async function identify(given: SourceFile): Promise<{ kind?: FileKind; head: Buffer; file: SourceFile }> {
  const start = await withHead(given.chunks, (size) => size >= MARKUP_SAMPLE);
  const head = Buffer.concat(start.head);
  return { kind: await kindOf(head, given.archive), head, file: { ...given, chunks: start.all } };
}
