import { from } from '@rowpipe/core';
import { csvReader } from '@rowpipe/readers/csv';
import { expect, it, vi } from 'vitest';
import { textOf } from './support.ts';

const { loaded, watch } = vi.hoisted(() => {
  const loaded = [];
  const watch = (name) => (load) => {
    loaded.push(name);
    return load();
  };
  return { loaded, watch };
});
vi.mock('csv-parse', watch('csv-parse'));
vi.mock('csv-parse/sync', watch('csv-parse/sync'));
vi.mock('csv-stringify/sync', watch('csv-stringify/sync'));
vi.mock('iconv-lite', watch('iconv-lite'));
vi.mock('chardet', watch('chardet'));

it('loads a library only for a dialect that needs it', async () => {
  expect(await textOf(from(csvReader(Buffer.from('a;b\r\né;"x;y"\r\n'))))).toBe('a,b\né,x;y\n');
  expect(loaded).toEqual([]);
  await from(csvReader(Buffer.from('a::b\n'), { delimiter: '::' })).count();
  expect(loaded).toEqual(['csv-parse']);
});
