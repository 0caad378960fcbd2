import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { sftpDisk } from '@rowpipe/files/disks/remote';
import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { startSftpServer } from '../../support/file-servers.ts';
import { scratch } from '../../support/files.ts';
import { faultyRelay, LOOPBACK, listen } from '../../support/loopback.ts';
import { needProgram } from '../../support/programs.ts';
import { behavesAsDisk } from './disk-suite.ts';
import { contextOf, failureOf, filesUnder, noise, readFiles, readText, save } from './transfers.ts';

const sshd = needProgram('sshd', 'apt-get install openssh-server');
const keygen = needProgram('ssh-keygen', 'apt-get install openssh-client');

describe.runIf(sshd && keygen)('sftpDisk', () => {
  let server: Awaited<ReturnType<typeof startSftpServer>>;
  beforeAll(async () => {
    server = await startSftpServer(sshd, keygen);
    writeFileSync(join(server.folder, 'hello.csv'), 'hello');
    return server.stop;
  });
  afterEach(() => vi.unstubAllEnvs());

  const diskWith = (options) => {
    const { port, user, keys } = server;
    return sftpDisk({
      host: LOOPBACK,
      port,
      user,
      privateKey: keys.user.text,
      fingerprint: keys.host.fingerprint,
      ...options,
    });
  };
  const hello = (options) => readText('hello.csv', { disk: diskWith(options) });
  function fresh(options) {
    const root = mkdtempSync(join(server.folder, 'f'));
    return { disk: diskWith({ root, ...options }), root, contents: () => filesUnder(root) };
  }
  function listing(...lines) {
    const knownHosts = join(scratch(), 'known_hosts');
    writeFileSync(knownHosts, `# hosts\n\n${lines.join('\n')}\n`);
    return { fingerprint: undefined, knownHosts };
  }
  const hostName = () => `[${LOOPBACK}]:${server.port}`;

  behavesAsDisk(() => fresh());

  it('refuses an unknown, changed or revoked host key, and shows its fingerprint', async () => {
    const { host, user } = server.keys;
    const cases = [
      [listing(`${LOOPBACK} ${host.line}`), 'is not known'],
      [listing(`*,!${hostName()} ${host.line}`), 'is not known'],
      [listing(`${hostName()} ${user.line}`), 'is not the one on record'],
      [{ fingerprint: user.fingerprint }, 'is not the one on record'],
      [listing(`${hostName()} ${host.line}`, `@revoked * ${host.line}`), 'is revoked'],
    ];
    for (const [options, standing] of cases) {
      const error = await failureOf(hello(options));
      expect([error.code, error.message]).toEqual([
        'UNSAFE_OPERATION',
        expect.stringContaining(`${host.fingerprint}, ${standing}`),
      ]);
    }
  });

  it('asks for the kind of key that a hashed known_hosts file has', async () => {
    const options = listing(`${hostName()} ${server.keys.secondHost.line}`);
    execFileSync(keygen, ['-H', '-f', options.knownHosts], { stdio: 'pipe' });
    expect(await hello(options)).toBe('hello');
  });

  it("works from a URL, with the keys and known hosts in the user's home", async () => {
    const home = scratch();
    mkdirSync(join(home, '.ssh'));
    writeFileSync(join(home, '.ssh/id_ed25519'), server.keys.user.text);
    writeFileSync(join(home, '.ssh/known_hosts'), `${hostName()} ${server.keys.host.line}`);
    vi.stubEnv('HOME', home).stubEnv('SSH_AUTH_SOCK', '');
    const url = `sftp://${LOOPBACK}:${server.port}`;
    expect([await readText(`${url}/~/hello.csv`), await readText(`${url}${server.folder}/h*.csv`)]).toEqual([
      'hello',
      'hello',
    ]);
  });

  it('unlocks a key, and tells of a wrong passphrase or login', async () => {
    const privateKey = server.keys.locked.text;
    expect(await hello({ privateKey, passphrase: 'open sesame' })).toBe('hello');
    await expect(hello({ privateKey, passphrase: 'wrong' })).rejects.toThrow('passphrase');
    await expect(hello({ privateKey: server.keys.host.text })).rejects.toThrow('refused the login');
  });

  // OpenSSH takes only the passwords of system accounts, so this one test talks to ssh2's server.
  it.each(['password', 'keyboard-interactive'])('logs in to a server that takes a password by %s', async (method) => {
    const { Server } = createRequire(createRequire(import.meta.url).resolve('ssh2-sftp-client'))('ssh2');
    const ssh = new Server({ hostKeys: [server.keys.host.text] }, (client) => {
      client.on('error', () => {});
      client.on('authentication', (login) => {
        const judge = (password) => (password === 'hunter2' ? login.accept() : login.reject([method]));
        if (login.method !== method) login.reject([method]);
        else if (method === 'password') judge(login.password);
        else login.prompt('Password:', ([password]) => judge(password));
      });
      client.on('session', (accept) =>
        accept().on('sftp', (start) => {
          const sftp = start().on('STAT', (id) => sftp.attrs(id, { size: 7, atime: 1, mtime: 1 }));
        }),
      );
    });
    const { port } = await listen(createServer((socket) => ssh.injectSocket(socket)));
    const versionWith = (password) => diskWith({ port, password, privateKey: undefined }).version('a.csv', contextOf());
    expect(await versionWith('hunter2')).toBe('7 1');
    const error = await failureOf(versionWith('hunter3'));
    expect(error.message).toContain('refused the login');
    expect(inspect(error, { depth: 9 })).not.toContain('hunter');
  });

  it('keeps the mode of a file that it replaces', async () => {
    const { disk, root } = fresh();
    writeFileSync(join(root, 'a.csv'), 'old');
    chmodSync(join(root, 'a.csv'), 0o600);
    await save('a.csv', 'new', { disk });
    expect(statSync(join(root, 'a.csv')).mode & 0o777).toBe(0o600);
  });

  it('fails when the connection drops, in either direction, and leaves no part of an upload', async () => {
    const { disk, root, contents } = fresh({ port: await faultyRelay(server.port, 300_000) });
    writeFileSync(join(root, 'large.csv'), noise(3_000_000));
    await expect(readText('large.csv', { disk })).rejects.toMatchObject({ code: 'READ_FAILED' });
    await expect(save('new.csv', noise(3_000_000), { disk })).rejects.toMatchObject({ code: 'WRITE_FAILED' });
    expect(contents()).toEqual(['large.csv']);
  });

  it('fails when the file shrinks, and times out when the server stalls', async () => {
    const { disk, root } = fresh();
    const path = join(root, 'large.csv');
    writeFileSync(path, noise(3_000_000));
    const stalling = diskWith({
      root,
      port: await faultyRelay(server.port, 300_000, 'stall'),
      timeoutMs: 1000,
      retries: 0,
    });
    await expect(readText('large.csv', { disk: stalling })).rejects.toThrow('timeoutMs');
    await expect(readFiles('large.csv', { disk }, contextOf(), () => truncateSync(path))).rejects.toThrow('cut short');
  });
});
