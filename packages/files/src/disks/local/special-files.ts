import { constants, createWriteStream, open } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Readable, Writable } from 'node:stream';
import { promisify } from 'node:util';
import { retrying } from '@rowpipe/core';
import { codeOf } from '../disk-error.ts';

const DESCRIPTOR = /^\/(dev|proc\/self)\/fd\/\d+$/;
const READER_POLL_MS = 20;

/** Whether a path is a device, a pipe or an open descriptor, which a rename must never replace. */
export async function isSpecialFile(path: string): Promise<boolean> {
  const found = await stat(path).catch(() => undefined);
  return found !== undefined && !found.isDirectory() && (!found.isFile() || DESCRIPTOR.test(path));
}

/** A pipe is opened as a socket: a blocking call on one cannot be cancelled, and keeps the process alive. */
async function openPipe(path: string, readable: boolean): Promise<Readable & Writable> {
  const { Socket } = await import('node:net');
  const fd = await promisify(open)(path, (readable ? constants.O_RDONLY : constants.O_WRONLY) | constants.O_NONBLOCK);
  return new Socket({ fd, readable, writable: !readable });
}

export function readPipe(path: string): Promise<Readable> {
  return openPipe(path, true);
}

export async function writeSpecialFile(path: string, signal: AbortSignal): Promise<Writable> {
  if (!(await stat(path)).isFIFO()) return createWriteStream(path, { flags: 'a' });
  // Opening a pipe fails with ENXIO until something reads from it.
  return retrying(() => openPipe(path, false), {
    signal,
    delayAfter: (error) => (codeOf(error) === 'ENXIO' ? READER_POLL_MS : undefined),
  });
}
