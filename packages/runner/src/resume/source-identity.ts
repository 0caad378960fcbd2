import { resolve } from 'node:path';
import { from, redact } from '@rowpipe/core';
import { fingerprintOf, type LocationOptions, openFiles, type SourceLocation } from '@rowpipe/files/disks';

const isAddress = (location: unknown): boolean => /^[a-z][\w+.-]+:/i.test(String(location));

/** What a source is called from one run to the next, wherever the command is given and whatever the password. */
export function sourceName(location: SourceLocation, { disk }: LocationOptions = {}): string {
  if (location === '-') return 'standard input';
  if (typeof location !== 'string' && !(location instanceof URL)) return 'a stream';
  return disk || isAddress(location) ? redact(String(location)) : resolve(String(location));
}

/** Text that changes when a file does. Local files go by their content, so that a fresh copy is still the same. */
export async function fileFingerprint(
  location: SourceLocation,
  { disk }: LocationOptions,
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  const version = await fingerprintOf(location, { disk }, signal);
  if (version === undefined || typeof location !== 'string' || disk || isAddress(location)) return version;
  const hash = (await import('node:crypto')).createHash('sha256');
  await from({
    async *read(context) {
      for await (const { chunks } of openFiles(location, {}, context)) {
        let size = 0;
        for await (const chunk of chunks) {
          hash.update(chunk);
          size += chunk.length;
        }
        hash.update(`\0${size}\0`);
        yield { rows: [] };
      }
    },
  }).count({ signal });
  return hash.digest('hex');
}
