import { fingerprintOf, openTarget } from '@rowpipe/files/disks';
import { expect, it } from 'vitest';
import { contextOf, noise, readFiles, readText, readTexts, save } from './transfers.ts';

/** What every disk that writes and lists must do. `fresh` gives an empty disk, and a list of all that it holds. */
export function behavesAsDisk(fresh) {
  it('reads back what it wrote, byte for byte, in folders that it made', async () => {
    const { disk, contents } = await fresh();
    const bytes = noise(1_500_001);
    await save('a b/ü #1%/data.bin', [bytes.subarray(0, 7), bytes.subarray(7)], { disk });
    await save('empty.csv', [], { disk });
    expect((await readFiles('a b/ü #1%/data.bin', { disk }))[0].bytes.equals(bytes)).toBe(true);
    expect(await readTexts('empty.csv', { disk })).toEqual(['']);
    expect(await contents()).toEqual(['a b/ü #1%/data.bin', 'empty.csv']);
  });

  it('replaces a file only at the commit, and leaves nothing of an abandoned one', async () => {
    const { disk, contents } = await fresh();
    await save('feed.csv', 'old', { disk });
    for (const finished of [false, true]) {
      const target = await openTarget('feed.csv', { disk }, contextOf());
      await target.write(noise(600_000));
      if (finished) await target.finish();
      expect(await readText('feed.csv', { disk })).toBe('old');
      await target.abort();
      expect(await contents()).toEqual(['feed.csv']);
    }
    const before = await fingerprintOf('feed.csv', { disk });
    expect(await fingerprintOf('feed.csv', { disk })).toBe(before);
    await save('feed.csv', 'newer', { disk });
    expect(await readText('feed.csv', { disk })).toBe('newer');
    expect(await fingerprintOf('feed.csv', { disk })).not.toBe(before);
    expect(await contents()).toEqual(['feed.csv']);
  });

  it('appends, also to a gzipped file that is new', async () => {
    const { disk } = await fresh();
    expect((await save('log.csv.gz', 'id\n1', { disk, append: true })).existing).toBeUndefined();
    const { existing } = await save('log.csv.gz', '\n2\n', { disk, append: true });
    expect(existing).toEqual({ size: 4, head: Buffer.from('id\n1'), endsWithNewline: false });
    expect(await readText('log.csv.gz', { disk })).toBe('id\n1\n2\n');
  });

  it('expands globs in natural order, and takes a name that exists as it is', async () => {
    const { disk } = await fresh();
    for (const path of ['in/p10.csv', 'in/p2.csv', 'in/p[2].csv', 'in/old/p1.csv', 'in/.p.csv'])
      await save(path, path, { disk });
    expect(await readTexts('in/p[0-9]*.csv', { disk })).toEqual(['in/p2.csv', 'in/p10.csv']);
    expect(await readTexts('**/*1.csv', { disk })).toEqual(['in/old/p1.csv']);
    expect(await readTexts('in/*', { disk })).toHaveLength(3);
    expect(await readTexts('in/p[2].csv', { disk })).toEqual(['in/p[2].csv']);
  });

  it('says that a file, a folder or a match is missing', async () => {
    const { disk } = await fresh();
    for (const path of ['none.csv', 'none/a.csv', '*.csv', 'none/*.csv']) {
      await expect(readText(path, { disk }), path).rejects.toMatchObject({ code: 'NOT_FOUND' });
    }
  });

  it('stops reading at an abort, and can be used again', async () => {
    const { disk } = await fresh();
    await save('large.bin', noise(2_000_000), { disk });
    const stop = new AbortController();
    await expect(
      readFiles('large.bin', { disk }, contextOf({ signal: stop.signal }), () => stop.abort()),
    ).rejects.toThrow(/abort/);
    expect((await readFiles('large.bin', { disk }))[0].bytes).toHaveLength(2_000_000);
  });

  it('writes nothing in a dry run', async () => {
    const { disk, contents } = await fresh();
    await save('new/feed.csv', 'a', { disk }, contextOf({ dryRun: true }));
    expect(await contents()).toEqual([]);
  });
}
