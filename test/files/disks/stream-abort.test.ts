import { Readable } from 'node:stream';
import { openSources } from '@rowpipe/files/disks';
import { expect, test } from 'vitest';
import { contextOf } from './transfers.ts';

test('an abort that fires while a stream is being asked for data ends the reading', async () => {
  const controller = new AbortController();
  const stream = new Readable({ read: () => controller.abort() });
  const reading = async () => {
    for await (const file of openSources(stream, {}, { ...contextOf(), signal: controller.signal })) {
      await Readable.from(file.chunks).toArray();
    }
  };
  await expect(reading()).rejects.toThrow(/abort|cancel/i);
  expect(stream.destroyed).toBe(true);
});
