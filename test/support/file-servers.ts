import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LOOPBACK } from './loopback.ts';
import { pythonWith } from './python-with.ts';

export const FTP_LOGIN = { user: 'shop', password: 's3cr/et@' };

export const needFtpServer = () => pythonWith(['pyftpdlib==2.2.0', 'pyopenssl']);
export const needS3Server = () => pythonWith(['moto[s3]==5.2.7', 'flask', 'flask-cors']);

const script = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const newFolder = () => mkdtempSync(join(tmpdir(), 'rowpipe-server-'));

/** Waits for a server to print that it is ready, and gives the match and a way to stop it. */
async function started(child: ChildProcess, ready: RegExp, folder?: string) {
  const exited = once(child, 'exit');
  let output = '';
  const match = await new Promise<RegExpExecArray>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream?.on('data', (chunk) => {
        output += chunk;
        const found = ready.exec(output);
        if (found) resolve(found);
      });
    }
    exited.then(() => reject(new Error(`${child.spawnfile} ended: ${output}`)), reject);
  });
  async function stop() {
    child.kill('SIGKILL');
    await exited;
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
  return { match, stop };
}

/** pyftpdlib, serving a new folder. */
export async function startFtpServer(python: string, mode: 'plain' | 'tls' | 'implicit' | 'old', certificate = '') {
  const folder = newFolder();
  const child = spawn(python, [script('ftp-server.py'), folder, mode, certificate]);
  const { match, stop } = await started(child, /^(\d+)\n/m, folder);
  return { port: Number(match[1]), folder, stop };
}

/** moto, which takes any credentials. */
export async function startS3Server(python: string) {
  const { match, stop } = await started(spawn(python, [script('s3-server.py')]), /^(\d+)\n/m);
  return { port: Number(match[1]), endpoint: `http://${LOOPBACK}:${match[1]}`, stop };
}

/** OpenSSH with throwaway keys, offering nothing but SFTP, to the user who runs the tests. */
export async function startSftpServer(sshd: string, keygen: string) {
  const base = newFolder();
  const folder = join(base, 'files');
  mkdirSync(folder);
  const keyPair = (name: string, type: string, passphrase = '') => {
    const path = join(base, name);
    execFileSync(keygen, ['-q', '-t', type, '-a', '1', '-N', passphrase, '-C', '', '-f', path]);
    const fingerprint = String(execFileSync(keygen, ['-l', '-f', `${path}.pub`])).split(' ')[1];
    return { path, fingerprint, text: readFileSync(path, 'utf8'), line: readFileSync(`${path}.pub`, 'utf8').trim() };
  };
  const keys = {
    host: keyPair('host', 'ed25519'),
    secondHost: keyPair('second-host', 'ecdsa'),
    user: keyPair('user', 'ed25519'),
    locked: keyPair('locked', 'ed25519', 'open sesame'),
  };
  writeFileSync(join(base, 'authorized'), `${keys.user.line}\n${keys.locked.line}\n`);
  const probe = createServer().listen(0, LOOPBACK);
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  const settings = [
    `ListenAddress ${LOOPBACK}:${port}`,
    `HostKey ${keys.host.path}`,
    `HostKey ${keys.secondHost.path}`,
    `AuthorizedKeysFile ${join(base, 'authorized')}`,
    'PidFile none',
    'StrictModes no',
    'UsePAM no',
    'PasswordAuthentication no',
    'KbdInteractiveAuthentication no',
    'DisableForwarding yes',
    'Subsystem sftp internal-sftp',
    `ForceCommand internal-sftp -d ${folder}`,
  ];
  writeFileSync(join(base, 'config'), settings.join('\n'));
  // Run by root, sshd needs this folder, which otherwise only its system service makes.
  if (process.getuid?.() === 0 && process.platform === 'linux') mkdirSync('/run/sshd', { recursive: true });
  const { stop } = await started(spawn(sshd, ['-D', '-e', '-f', join(base, 'config')]), /Server listening/, base);
  return { port, folder, keys, user: userInfo().username, stop };
}
