import { mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { inspect } from 'node:util';
import { openTarget } from '@rowpipe/files/disks';
import { ftpDisk } from '@rowpipe/files/disks/remote';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { FTP_LOGIN, needFtpServer, startFtpServer } from '../../support/file-servers.ts';
import { LOOPBACK, listen, selfSigned } from '../../support/loopback.ts';
import { needProgram } from '../../support/programs.ts';
import { behavesAsDisk } from './disk-suite.ts';
import { contextOf, failureOf, filesUnder, readFiles, readText, readTexts, save } from './transfers.ts';

const python = await needFtpServer();
const openssl = needProgram('openssl', 'apt-get install openssl');
const TLS = { plain: false, old: false, tls: true, implicit: 'implicit' };
/** More than the sockets' buffers hold. */
const LARGE = 64_000_000;

describe.runIf(python && openssl)('ftpDisk', () => {
  const servers = {};
  let certificate: ReturnType<typeof selfSigned>;
  beforeAll(async () => {
    const folder = mkdtempSync(join(tmpdir(), 'rowpipe-test-'));
    certificate = selfSigned(openssl, folder);
    await Promise.all(
      Object.keys(TLS).map(async (mode) => (servers[mode] = await startFtpServer(python, mode, certificate.path))),
    );
    return async () => {
      await Promise.all(Object.values(servers).map(({ stop }) => stop()));
      rmSync(folder, { recursive: true });
    };
  });

  function fresh(mode, { port, folder: top } = servers[mode]) {
    const folder = mkdtempSync(join(top, 'f'));
    const disk = ftpDisk({
      host: LOOPBACK,
      port,
      ...FTP_LOGIN,
      root: basename(folder),
      tls: TLS[mode],
      ca: certificate.ca,
    });
    return { disk, folder, contents: () => filesUnder(folder) };
  }
  function largeFile(folder) {
    const path = join(folder, 'large.csv');
    writeFileSync(path, '');
    truncateSync(path, LARGE);
    return path;
  }

  describe('in the clear', () => behavesAsDisk(() => fresh('plain')));
  describe('over TLS', () => behavesAsDisk(() => fresh('tls')));
  describe('on a server with only the oldest commands', () => behavesAsDisk(() => fresh('old')));

  it('speaks implicit TLS', async () => {
    const { disk } = fresh('implicit');
    await save('a.csv', 'a', { disk });
    expect(await readText('a.csv', { disk })).toBe('a');
  });

  it('works from a URL, with a login or without', async () => {
    const { port, folder } = servers.plain;
    await save(`ftp://shop:${encodeURIComponent(FTP_LOGIN.password)}@${LOOPBACK}:${port}/by%20url/1.csv`, 'one');
    expect(readFileSync(join(folder, 'by url/1.csv'), 'utf8')).toBe('one');
    expect(await readTexts(`ftp://${LOOPBACK}:${port}/by url/?.csv`)).toEqual(['one']);
    await expect(save(`ftp://${LOOPBACK}:${port}/a.csv`, 'a')).rejects.toMatchObject({ code: 'WRITE_FAILED' });
  });

  it('refuses a certificate that it does not trust, and never falls back to the clear', async () => {
    await expect(readText(`ftps://${LOOPBACK}:${servers.tls.port}/a.csv`)).rejects.toThrow(/self.signed/);
    await expect(readText(`ftps://${LOOPBACK}:${servers.plain.port}/a.csv`)).rejects.toMatchObject({
      code: 'CONNECTION_FAILED',
    });
  });

  it('tells of a wrong password without showing it', async () => {
    const error = await failureOf(readText(`ftp://shop:hunter2@${LOOPBACK}:${servers.plain.port}/a.csv`));
    expect(error).toMatchObject({ code: 'CONNECTION_FAILED', message: expect.stringContaining('530') });
    expect(inspect(error, { depth: 9 })).not.toContain('hunter2');
  });

  it('retries a server that is busy, and times out on one that is silent', async () => {
    let calls = 0;
    const { port } = await listen(createServer((socket) => ++calls === 1 && socket.end('421 Too many users\r\n')));
    const disk = ftpDisk({ host: LOOPBACK, port, timeoutMs: 300 });
    await expect(readText('a.csv', { disk })).rejects.toThrow('Timeout');
    expect(calls).toBe(2);
  });

  it('fails when fewer bytes come than the file had, although the server reports success', async () => {
    const { disk, folder } = fresh('tls');
    const path = largeFile(folder);
    await expect(readFiles('large.csv', { disk }, contextOf(), () => truncateSync(path))).rejects.toThrow('cut short');
  });

  it('fails a download and an upload when a server that tells no sizes dies', async () => {
    const server = await startFtpServer(python, 'old');
    onTestFinished(server.stop);
    const { disk, folder } = fresh('old', server);
    largeFile(folder);
    const upload = await openTarget('new.csv', { disk }, contextOf());
    await upload.write('half');
    await expect(readFiles('large.csv', { disk }, contextOf(), server.stop)).rejects.toMatchObject({
      code: 'READ_FAILED',
    });
    await expect(upload.finish()).rejects.toMatchObject({ code: 'WRITE_FAILED' });
    await upload.abort();
  });
});
