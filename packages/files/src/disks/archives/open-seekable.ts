import { type FileHandle, open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { openUnlinked, toRowpipeError } from '@rowpipe/core';

/**
 * A file that can be read at any position, as formats with a directory at their end need. Anything but a plain local
 * file is first copied to a temporary one, which vanishes when it is closed.
 */
export async function openSeekable(file: {
  readonly chunks: AsyncIterable<Buffer>;
  readonly localPath?: string;
}): Promise<FileHandle> {
  if (file.localPath !== undefined) return open(file.localPath);
  const noRoom = (error: unknown): never => {
    throw toRowpipeError(error, 'WRITE_FAILED', { source: tmpdir(), hint: 'Set TMPDIR to a folder with room.' });
  };
  const handle = await openUnlinked().catch(noRoom);
  try {
    for await (const chunk of file.chunks) await handle.appendFile(chunk).catch(noRoom);
    return handle;
  } catch (error) {
    await handle.close();
    throw error;
  }
}
