import { createHash, createHmac } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { listOf, RowpipeError } from '@rowpipe/core';
import { diskError } from '../disk-error.ts';
import type { SftpDiskOptions } from './sftp-options.ts';

export interface HostKeys {
  /** The kinds of key that are on record for the host, such as `ssh-ed25519`. */
  readonly types: readonly string[];
  /** Why a key that the server shows is not accepted, if it is not. */
  objectionTo(key: Buffer): RowpipeError | undefined;
}

/** The keys that a server may show: those with the given fingerprints, or else those in a known_hosts file. */
export async function hostKeysOf({ host, port = 22, fingerprint, knownHosts }: SftpDiskOptions): Promise<HostKeys> {
  const fingerprintOf = (key: Buffer): string =>
    `SHA256:${createHash('sha256').update(key).digest('base64').slice(0, -1)}`;
  const name = (port === 22 ? host : `[${host}]:${port}`).toLowerCase();
  const accepted = listOf(fingerprint).map((one) => one.replace(/=$/, ''));
  const revoked: string[] = [];
  const types: string[] = [];

  const isListedIn = (hosts: string): boolean => {
    const [, salt, hash] = /^\|1\|(.+)\|(.+)$/.exec(hosts) ?? [];
    if (salt) return createHmac('sha1', Buffer.from(salt, 'base64')).update(name).digest('base64') === hash;
    const matching = hosts.split(',').filter((pattern) => matchesPattern(name, pattern.replace(/^!/, '')));
    return matching.length > 0 && !matching.some((pattern) => pattern.startsWith('!'));
  };
  for (const line of fingerprint === undefined ? await knownHostLines(knownHosts) : []) {
    const [, marker, hosts, type, key] = /^\s*(@\S+\s+)?([^#\s]\S*)\s+(\S+)\s+(\S+)/.exec(line) ?? [];
    if (key === undefined || !isListedIn(hosts)) continue;
    const listed = fingerprintOf(Buffer.from(key, 'base64'));
    if (marker?.trim() === '@revoked') revoked.push(listed);
    if (marker !== undefined) continue;
    accepted.push(listed);
    types.push(type);
  }

  return {
    types,
    objectionTo(key) {
      const shown = fingerprintOf(key);
      if (accepted.includes(shown) && !revoked.includes(shown)) return undefined;
      const standing = accepted.length > 0 ? 'is not the one on record' : 'is not known';
      const message = `the server's host key, ${shown}, ${revoked.includes(shown) ? 'is revoked' : standing}`;
      const hint = "If the server's owner confirms it, add it to known_hosts or give it to sftpDisk as fingerprint.";
      return new RowpipeError('UNSAFE_OPERATION', message, { source: name, hint });
    },
  };
}

async function knownHostLines(path: string | undefined): Promise<string[]> {
  const usual = [join(homedir(), '.ssh', 'known_hosts'), '/etc/ssh/ssh_known_hosts'];
  const texts = (path === undefined ? usual : [path]).map((file) =>
    readFile(file, 'utf8').catch((error) => {
      if (path === undefined) return '';
      throw diskError(error, 'READ_FAILED', path);
    }),
  );
  return (await Promise.all(texts)).flatMap((text) => text.split('\n'));
}

function matchesPattern(name: string, pattern: string): boolean {
  const source = pattern
    .replace(/[^\w*?]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.');
  return new RegExp(`^${source}$`, 'i').test(name);
}
