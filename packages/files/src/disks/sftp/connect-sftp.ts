import { readFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { homedir, userInfo } from 'node:os';
import { join } from 'node:path';
import { importInstalled, RowpipeError, untilAborted } from '@rowpipe/core';
import type { AnyAuthMethod, ConnectConfig, ServerHostKeyAlgorithm } from 'ssh2';
import { DEFAULT_TIMEOUT_MS, withinTime } from '../../http/index.ts';
import type { FileSession } from '../remote/file-session.ts';
import { hostKeysOf } from './host-keys.ts';
import type { SftpDiskOptions } from './sftp-options.ts';
import { SftpSession } from './sftp-session.ts';

const USUAL_KEYS = ['id_ed25519', 'id_ecdsa', 'id_rsa'];
const HOST_KEY_ALGORITHMS: readonly ServerHostKeyAlgorithm[] = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256',
  'ecdsa-sha2-nistp384',
  'ecdsa-sha2-nistp521',
  'rsa-sha2-512',
  'rsa-sha2-256',
  'ssh-rsa',
];

export async function connectSftp(options: SftpDiskOptions, signal: AbortSignal): Promise<FileSession> {
  const { host, port = 22, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const { default: SftpClient } = await importInstalled<{ default: typeof import('ssh2-sftp-client') }>(
    'ssh2-sftp-client',
  );
  const [hostKeys, login] = await Promise.all([hostKeysOf(options), loginOf(options)]);
  // A server has several keys and shows the first kind that is asked for, so the kinds on record go first.
  const isOnRecord = (algorithm: string): number =>
    Number(hostKeys.types.includes(algorithm.replace(/^rsa-sha2-\d+$/, 'ssh-rsa')));
  const serverHostKey = HOST_KEY_ALGORITHMS.toSorted((a, b) => isOnRecord(b) - isOnRecord(a));

  let fault: unknown;
  const sock = connect({ host, port, noDelay: true }).on('error', (error) => {
    fault ??= error;
  });
  const hostVerifier = (key: Buffer): boolean => {
    fault ??= hostKeys.objectionTo(key);
    return fault === undefined;
  };
  // Without callbacks of ours, the client would print its events on standard output.
  const client = new SftpClient('rowpipe', {});
  try {
    const connecting = client.connect({ ...login, sock, hostVerifier, algorithms: { serverHostKey }, readyTimeout: 0 });
    return new SftpSession(await withinTime(untilAborted(connecting, signal), timeoutMs), sock, timeoutMs);
  } catch (error) {
    sock.destroy();
    if (fault !== undefined || !String(error).includes('authentication methods failed')) throw fault ?? error;
    throw new RowpipeError('CONNECTION_FAILED', `the server refused the login of ${login.username}`, {
      source: host,
      hint: 'Check the password or privateKey.',
      cause: error,
    });
  }
}

async function loginOf({ user, password, privateKey, passphrase }: SftpDiskOptions): Promise<ConnectConfig> {
  const username = user ?? userInfo().username;
  const methods: AnyAuthMethod[] = [];
  if (privateKey !== undefined) methods.push({ type: 'publickey', username, key: privateKey, passphrase });
  if (password !== undefined) {
    methods.push(
      { type: 'password', username, password },
      {
        type: 'keyboard-interactive',
        username,
        prompt: (_name, _instructions, _language, prompts, answer) => answer(prompts.map(() => password)),
      },
    );
  }
  if (methods.length === 0) {
    for (const file of USUAL_KEYS) {
      const key = await readFile(join(homedir(), '.ssh', file)).catch(() => undefined);
      if (key) methods.push({ type: 'publickey', username, key, passphrase });
    }
    if (process.env.SSH_AUTH_SOCK) methods.push({ type: 'agent', username, agent: process.env.SSH_AUTH_SOCK });
  }
  // The key is also given directly, since only then does an unreadable one get an error of its own.
  return { username, privateKey, passphrase, authHandler: methods };
}
