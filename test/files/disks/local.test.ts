import { execFileSync, spawnSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gunzipSync, gzipSync } from 'node:zlib';
import { fingerprintOf, localDisk, openSources, openTarget, registerDisks } from '@rowpipe/files/disks';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../support/files.ts';
import { behavesAsDisk } from './disk-suite.ts';
import { contextOf, failureOf, filesUnder, noise, readFiles, readText, readTexts, save } from './transfers.ts';

function fileWith(content, name = 'feed.csv') {
  const folder = scratch();
  writeFileSync(join(folder, name), content);
  return { folder, path: join(folder, name) };
}

describe('localDisk', () => {
  behavesAsDisk(() => {
    const root = scratch();
    return { disk: localDisk({ root }), contents: () => filesUnder(root) };
  });

  it('keeps paths inside its root', async () => {
    const disk = localDisk({ root: join(fileWith('x').folder, 'inner') });
    await expect(readText('../feed.csv', { disk })).rejects.toMatchObject({ code: 'UNSAFE_OPERATION' });
    await expect(save('a/../../new.csv', 'x', { disk })).rejects.toMatchObject({ code: 'UNSAFE_OPERATION' });
  });

  it('is found by its name, as an option and as a scheme', async () => {
    registerDisks({ archive: localDisk({ root: scratch() }) });
    await save('archive://2026/a.csv', 'a');
    expect(await readText('*/a.csv', { disk: 'archive' })).toBe('a');
    await expect(readText('a.csv', { disk: 'archiv' })).rejects.toThrow('Did you mean "archive"?');
    await expect(readText('archiv://a.csv')).rejects.toMatchObject({ code: 'INVALID_OPTION' });
    expect(() => registerDisks({ https: localDisk({ root: '.' }) })).toThrow('cannot name a disk');
  });
});

describe('reading paths', () => {
  it('gives the local path only of a plain file, and takes file URLs', async () => {
    const { path } = fileWith('a', 'a b.csv');
    expect(await readFiles(pathToFileURL(path))).toEqual([{ name: path, localPath: path, bytes: Buffer.from('a') }]);
    writeFileSync(path, gzipSync('b'));
    expect(await readFiles(path)).toEqual([{ name: path, localPath: undefined, bytes: Buffer.from('b') }]);
  });

  it('reports progress over all the files of a glob', async () => {
    const { folder } = fileWith('abc');
    writeFileSync(join(folder, 'more.csv'), 'd');
    const fractions = [];
    await readFiles(`${folder}/*.csv`, {}, contextOf({ progress: (done, total) => fractions.push(done / total) }));
    expect(fractions).toEqual([0.5, 1]);
  });

  it('takes brackets in folders and parentheses in names as they are, and does not circle in links', async () => {
    const folder = join(scratch(), '[2026] in');
    mkdirSync(folder);
    for (const name of ['feed (1).csv', 'feed 1.csv', 'x+y.tsv']) writeFileSync(join(folder, name), name);
    symlinkSync(folder, join(folder, 'again'));
    expect(await readTexts(`${folder}/feed (?).csv`)).toEqual(['feed (1).csv']);
    expect(await readTexts(`${folder}/x+*.{csv,tsv}`)).toEqual(['x+y.tsv']);
    expect(await readTexts(`${folder}/feed [!(].csv`)).toEqual(['feed 1.csv']);
    expect(await readTexts(`${folder}/**/*.csv`)).toHaveLength(2);
  });

  it('refuses a folder in plain words', async () => {
    await expect(readText(scratch())).rejects.toThrow('this is a folder');
  });

  it('fails when the file shrinks under it', async () => {
    const { path } = fileWith(noise(1_000_000));
    await expect(readFiles(path, {}, contextOf(), () => truncateSync(path, 300_000))).rejects.toThrow('cut short');
  });

  it.runIf(process.platform === 'linux')('closes a file that is left early or never read', async () => {
    const { path } = fileWith(gzipSync(noise(1_000_000)));
    const isOpen = () => spawnSync('ls', ['-l', `/proc/${process.pid}/fd`]).stdout.includes(path);
    for (const reads of [true, false]) {
      for await (const { chunks } of openSources(path, {}, contextOf())) {
        if (reads) await chunks[Symbol.asyncIterator]().next();
        expect(isOpen()).toBe(true);
        break;
      }
      expect(isOpen()).toBe(false);
    }
  });
});

describe('gzip', () => {
  it('fails wherever a gzipped file is cut', async () => {
    const packed = gzipSync('id,name\n1,Ann\n');
    const { path } = fileWith('', 'feed.csv.gz');
    for (let length = 0; length < packed.length; length++) {
      writeFileSync(path, packed.subarray(0, length));
      await expect(readText(path), `${length} bytes`).rejects.toMatchObject({ code: 'MALFORMED_INPUT' });
    }
  });

  it('fails on text after the packed data, and on plain text that is declared gzip', async () => {
    await expect(readText(Buffer.concat([gzipSync('a\n'), Buffer.from('more rows\n')]))).rejects.toThrow('damaged');
    await expect(readText(Buffer.from('a,b\n'), { gzip: true })).rejects.toThrow('damaged');
  });

  it('follows the extension when writing, unless the option overrules it', async () => {
    const path = join(scratch(), 'out.csv.gz');
    await save(path, ['a', 'é']);
    expect(String(gunzipSync(readFileSync(path)))).toBe('aé');
    expect((await readFiles(path, { gzip: false }))[0].bytes).toEqual(readFileSync(path));
    await save(path, 'plain', { gzip: false });
    expect(readFileSync(path, 'utf8')).toBe('plain');
  });
});

describe('writing paths', () => {
  it('keeps the mode of the file that it replaces, and the link that leads to it', async () => {
    const { folder, path } = fileWith('old');
    chmodSync(path, 0o640);
    symlinkSync('feed.csv', join(folder, 'link'));
    symlinkSync('later.csv', join(folder, 'dangling'));
    await save(join(folder, 'link'), 'new');
    await save(join(folder, 'dangling'), 'made');
    expect([readFileSync(path, 'utf8'), statSync(path).mode & 0o777]).toEqual(['new', 0o640]);
    expect(lstatSync(join(folder, 'link')).isSymbolicLink()).toBe(true);
    expect(readFileSync(join(folder, 'later.csv'), 'utf8')).toBe('made');
  });

  it('refuses a missing folder, or a folder as the file, on opening', async () => {
    const folder = scratch();
    await expect(openTarget(`${folder}/typo/a.csv`, {}, contextOf())).rejects.toThrow(`no folder ${folder}/typo`);
    await expect(openTarget(folder, {}, contextOf())).rejects.toThrow('not a file');
  });

  it('clears the temporary files of dead processes, and not those of live ones', async () => {
    const folder = scratch();
    const live = await openTarget(join(folder, 'a.csv'), {}, contextOf());
    const [own] = filesUnder(folder);
    const ownedBy = (pid) => join(folder, own.replace(`-${process.pid}-`, `-${pid}-`));
    const dead = ownedBy(spawnSync('true').pid);
    for (const path of [dead, ownedBy(process.ppid)]) writeFileSync(path, 'half');
    await save(join(folder, 'b.csv'), 'b');
    expect([dead, ownedBy(process.ppid), join(folder, own)].map((path) => existsSync(path))).toEqual([
      false,
      true,
      true,
    ]);
    await live.abort();
  });

  it('appends all or nothing', async () => {
    const { folder, path } = fileWith('id\n1\n');
    const target = await openTarget(path, { append: true }, contextOf());
    expect(target.existing).toMatchObject({ size: 5, endsWithNewline: true });
    await target.write('2\n');
    await target.finish();
    await target.abort();
    expect([readFileSync(path, 'utf8'), filesUnder(folder)]).toEqual(['id\n1\n', ['feed.csv']]);
  });

  it('sees the line end of a UTF-16 file, and nothing in an empty one', async () => {
    const { path } = fileWith(Buffer.from('\ufeffid\n', 'utf16le'));
    expect((await save(path, [], { append: true })).existing.endsWithNewline).toBe(true);
    expect((await save(fileWith('').path, 'a', { append: true })).existing).toBeUndefined();
  });

  it('refuses to append over what another run has added meanwhile', async () => {
    const { folder, path } = fileWith('1\n');
    const slow = await openTarget(path, { append: true }, contextOf());
    await slow.write('slow\n');
    await save(path, 'quick\n', { append: true });
    await expect(slow.commit()).rejects.toThrow('changed by something else');
    await slow.abort();
    expect([readFileSync(path, 'utf8'), filesUnder(folder)]).toEqual(['1\nquick\n', ['feed.csv']]);
  });
});

describe.runIf(process.platform === 'linux')('devices and pipes', () => {
  const fifo = () => {
    const path = join(scratch(), 'pipe');
    execFileSync('mkfifo', [path]);
    return path;
  };

  it('writes straight to a device, and tells when it is full', async () => {
    expect((await save('/dev/null', 'a', { append: true })).undo).toBe('never');
    expect(await failureOf(save('/dev/full', 'a'))).toMatchObject({ code: 'WRITE_FAILED', cause: { code: 'ENOSPC' } });
  });

  it('reads and writes a named pipe, which has no fingerprint', async () => {
    const path = fifo();
    const bytes = noise(500_000);
    const [[file]] = await Promise.all([readFiles(path), save(path, bytes)]);
    expect([file.bytes.equals(bytes), file.localPath, statSync(path).isFIFO()]).toEqual([true, undefined, true]);
    expect(await fingerprintOf(path)).toBeUndefined();
  });

  it('stops waiting for the other end of a pipe at an abort', async () => {
    await expect(readText(fifo(), {}, contextOf({ signal: AbortSignal.timeout(30) }))).rejects.toThrow();
    await expect(save(fifo(), 'a', {}, contextOf({ signal: AbortSignal.timeout(30) }))).rejects.toThrow();
  });
});

describe('fingerprintOf', () => {
  it('changes with the files that a glob matches, and with the bytes of a buffer', async () => {
    const { folder, path } = fileWith('a');
    const before = await fingerprintOf(`${folder}/*.csv`);
    renameSync(path, join(folder, 'other.csv'));
    expect(await fingerprintOf(`${folder}/*.csv`)).not.toBe(before);
    expect(await fingerprintOf(Buffer.from('a'))).not.toBe(await fingerprintOf(Buffer.from('b')));
    expect(await fingerprintOf('-')).toBeUndefined();
    await expect(fingerprintOf(path)).rejects.toMatchObject({ code: 'NOT_FOUND' });
  });
});
