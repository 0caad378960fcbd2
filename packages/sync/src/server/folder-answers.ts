import { realpath } from 'node:fs/promises';
import { is } from '@rowpipe/core';
import { hashFile, withInnerFile } from '../folders/inner-file.ts';
import { walkFolder } from '../folders/walk-folder.ts';
import { isInnerPath } from '../protocol/folder-list.ts';
import { MAX_CHUNK_BYTES } from '../protocol/limits.ts';
import { type Answer, Denial } from './answer.ts';

type Range = [path: string, offset: number, length: number];

async function* listLines(folder: string, signal: AbortSignal): AsyncGenerator<string> {
  const root = await realpath(folder);
  let text = `${JSON.stringify({ hasher: 'sha256' })}\n`;
  let [count, skipped] = [0, 0];
  for await (const { path, type } of walkFolder(root, isInnerPath)) {
    if (!isInnerPath(path)) continue;
    const file = type === 'file' ? await withInnerFile(root, path, (opened) => hashFile(opened, signal)) : undefined;
    if (!file && type !== 'folder') {
      skipped++;
      continue;
    }
    count++;
    text += `${JSON.stringify(file ? [path, file.size, file.hash] : [path])}\n`;
    if (text.length < 65_536) continue;
    yield text;
    text = '';
  }
  yield `${text}${JSON.stringify({ count, skipped })}\n`;
}

export function listAnswer(folder: string, signal: AbortSignal): Answer {
  return { stream: { type: 'application/x-ndjson', parts: listLines(folder, signal) } };
}

const isRange = (range: unknown): range is Range =>
  Array.isArray(range) && range.length === 3 && isInnerPath(range[0]) && range.slice(1).every(is.integer(0).accepts);

/** In one part, so that a file that has changed gives an error status rather than a cut. */
async function* readRanges(folder: string, ranges: readonly Range[]): AsyncGenerator<Buffer> {
  const root = await realpath(folder);
  const parts: Buffer[] = [];
  for (const [path, offset, length] of ranges) {
    const read = await withInnerFile(root, path, (file) => file.read(Buffer.alloc(length), 0, length, offset));
    if (!read) throw new Denial(404, 'there is no such file in the folder');
    if (read.bytesRead < length) throw new Denial(409, 'a file is shorter than the range asked for');
    parts.push(read.buffer);
  }
  yield Buffer.concat(parts);
}

export function filesAnswer(folder: string, body: unknown): Answer {
  const { ranges } = Object(body);
  if (!Array.isArray(ranges) || !ranges.every(isRange)) {
    throw new Denial(400, 'ranges must be a list of [path, offset, length], with paths inside the folder');
  }
  if (ranges.reduce((sum, [, , length]) => sum + length, 0) > MAX_CHUNK_BYTES) {
    throw new Denial(413, `a request may ask for ${MAX_CHUNK_BYTES} bytes`);
  }
  return { stream: { type: 'application/octet-stream', parts: readRanges(folder, ranges) } };
}
