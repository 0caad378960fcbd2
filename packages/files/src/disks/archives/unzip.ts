import type { ReadContext } from '@rowpipe/core';
import type { SourceFileOptions } from '../location.ts';
import type { SourceFile } from '../source-file.ts';
import { type Unpacked, unpack } from '../unpack.ts';
import { chooseMember } from './choose-member.ts';
import { openSeekable } from './open-seekable.ts';
import { checkSize, MOST_UNZIPPED } from './size-limit.ts';
import { ZipArchive } from './zip-archive.ts';

type Context = Pick<ReadContext, 'signal' | 'progress'>;

/** One of these shows that a zip file is one document, such as a workbook, and not an archive of files. */
const DOCUMENT_PARTS = ['[Content_Types].xml', '_rels/.rels', 'xl/workbook.xml', 'META-INF/manifest.xml', 'mimetype'];

/**
 * Gives the one file that a source stands for: the member of a zip archive, or else the source itself. A zipped
 * document comes with its `archive` open. An archive inside an archive is not opened further.
 */
export async function* unzip(
  file: SourceFile,
  options: SourceFileOptions,
  context: Context,
  isMember = false,
): AsyncGenerator<SourceFile> {
  if (!file.zipped || file.archive) return yield file;
  const handle = await openSeekable(file);
  try {
    const archive = await ZipArchive.open(handle, file.name, context.signal);
    const isDocument = DOCUMENT_PARTS.some((path) => archive.has(path));
    if (isDocument || isMember) yield { ...file, chunks: archive.stored(), archive };
    else yield* openMember(archive, options, context);
  } finally {
    await handle.close();
  }
}

async function* openMember(
  archive: ZipArchive,
  options: SourceFileOptions,
  context: Context,
): AsyncGenerator<SourceFile> {
  const { member: wanted, maxUnpackedSize = MOST_UNZIPPED } = options;
  const member = chooseMember(archive, wanted);
  const size = archive.sizeOf(member);
  checkSize(archive.name, `${member} unpacks to`, size, maxUnpackedSize);
  async function* withProgress(): AsyncGenerator<Buffer> {
    let done = 0;
    for await (const chunk of archive.bytes(member)) {
      done += chunk.length;
      context.progress(done, size);
      yield chunk;
    }
  }
  const name = `${archive.name}/${member}`;
  const stored = withProgress();
  let unpacked: Unpacked | undefined;
  try {
    unpacked = await unpack(stored, name, { maxUnpackedSize });
    yield* unzip({ name, member, chunks: unpacked.chunks, zipped: unpacked.zipped }, options, context, true);
  } finally {
    await unpacked?.close();
    await stored.return(undefined);
  }
}
