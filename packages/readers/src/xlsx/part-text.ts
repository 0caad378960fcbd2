import { TextDecoder } from 'node:util';
import type { ZipArchive } from '@rowpipe/files/disks';
import { damaged } from './archive.ts';

function encodingOf(head: Buffer): string {
  if (head[0] === 0xff || head[1] === 0) return 'utf-16le';
  return head[0] === 0xfe || head[0] === 0 ? 'utf-16be' : 'utf-8';
}

/** A part's XML, with its line ends made `\n` as XML demands and sax omits. `onBytes` gets each chunk's size. */
export async function* partText(
  archive: ZipArchive,
  path: string,
  onBytes?: (count: number) => void,
): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let afterReturn = false;
  for await (const chunk of archive.bytes(path)) {
    decoder ??= new TextDecoder(encodingOf(chunk), { fatal: true });
    let text: string;
    try {
      text = decoder.decode(chunk, { stream: true });
    } catch (error) {
      throw damaged(archive.name, `${path} is not valid ${decoder.encoding}`, error);
    }
    onBytes?.(chunk.length);
    if (text === '') continue;
    if (afterReturn && text[0] === '\n') text = text.slice(1);
    afterReturn = text.endsWith('\r');
    yield text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }
}
