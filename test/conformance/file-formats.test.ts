import { gzipSync } from 'node:zlib';
import { fileReader, fileSaver, from } from 'rowpipe';
import { expect, test } from 'vitest';
import { workspace } from '../cli/workspace.ts';

async function* sizes(file, { describe }) {
  describe({ columns: [{ name: 'size' }] });
  for await (const { length } of file.bytes()) {
    if (length > 3) throw new Error('too long');
    yield { rows: [{ size: length }] };
  }
}

test("fileReader unpacks each file of a glob, and names it in its rows' origins and in an error", async () => {
  const here = workspace({ 'a.bin': 'a', 'b.bin': gzipSync('bb'), 'c.bin': 'cccc' });
  const seen = [];
  const rows = from(fileReader(here.path('*.bin'), {}, sizes));
  await expect(rows.to({ open: () => ({ save: (batch) => void seen.push(...batch.origins) }) })).rejects.toMatchObject({
    code: 'READ_FAILED',
    source: here.path('c.bin'),
  });
  expect(seen).toMatchObject([
    { source: here.path('a.bin'), raw: { size: 1 } },
    { source: here.path('b.bin'), raw: { size: 2 } },
  ]);
});

test('fileSaver fails on text that the encoding lacks, and keeps the old file', async () => {
  const here = workspace({ 'out.txt': 'old' });
  const saver = fileSaver(here.path('out.txt'), { encoding: 'latin1' }, (file) => ({
    save: ({ rows }) => file.write(rows.join('')),
  }));
  await expect(from(['é', '€']).to(saver)).rejects.toThrow('latin1 cannot hold (U+20AC)');
  expect([here.list(), here.read('out.txt')]).toEqual([['out.txt'], 'old']);
  await from(['é']).to(saver);
  expect([...here.bytes('out.txt')]).toEqual([0xe9]);
});

test('both refuse an unknown option at once', () => {
  expect(() => fileReader('a', { encodng: 'latin1' }, sizes)).toThrow('Did you mean "encoding"?');
  expect(() => fileSaver('a', { gzp: true }, () => ({ save() {} }))).toThrow('Did you mean "gzip"?');
});
