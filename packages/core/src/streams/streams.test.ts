import { PassThrough, Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { filterStep, from, mapStep, rejectRow, toReadable, toTransform, toWritable } from '../index.ts';

const numbered = (count) => Array.from({ length: count }, (_, at) => ({ n: at + 1 }));
const rows = numbered(2500);
const fail = () => {
  throw new Error('boom');
};

test('from takes async iterables, Node streams and web streams', async () => {
  async function* slowly() {
    for (const row of rows) yield row.n % 900 === 0 ? sleep(10, row) : row;
  }
  for (const source of [slowly(), Readable.from(rows), Readable.toWeb(Readable.from(rows))]) {
    expect(await from(source).toArray()).toEqual(rows);
  }
});

test('rows of a slow stream do not wait for their batch to fill', async () => {
  const stream = new PassThrough({ objectMode: true });
  stream.write({ n: 1 });
  expect(await from(stream).first()).toEqual({ n: 1 });
  expect(stream.destroyed).toBe(true);
});

test('a stream is not read twice, nor as bytes', async () => {
  const once = from(Readable.from(rows));
  await once.count();
  await expect(once.count()).rejects.toThrow('only once');
  await expect(from(Readable.from([Buffer.from('a,b')])).count()).rejects.toThrow('csvReader');
});

test('a stream that fails before the run starts fails the run', async () => {
  const stream = new PassThrough({ objectMode: true });
  const lazy = from(stream);
  stream.destroy(new Error('boom'));
  await sleep(5);
  await expect(lazy.count()).rejects.toMatchObject({ code: 'READ_FAILED', message: 'boom' });
});

test('through and to take Node streams, with origins and counts intact', async () => {
  const even = new Transform({
    objectMode: true,
    transform: (row, _, done) => done(null, row.n % 2 ? undefined : row),
  });
  const written = [];
  const target = new Writable({
    objectMode: true,
    highWaterMark: 1,
    write: (row, _, done) => setImmediate(done, void written.push(row)),
  });
  const report = await from(rows)
    .through(even)
    .map((row, { record }) => ({ same: row.n === record }))
    .to(target);
  expect(report).toMatchObject({ read: 2500, inserted: 1250, skipped: 1250 });
  expect(written).toEqual(Array(1250).fill({ same: true }));
  expect(target.writableFinished).toBe(true);
});

test('an error of a Node stream fails the run', async () => {
  const erring = (_row, _encoding, done) => done(new Error('boom'));
  await expect(
    from(rows)
      .through(new Transform({ objectMode: true, transform: erring }))
      .count(),
  ).rejects.toMatchObject({ code: 'STEP_FAILED', record: 1 });
  await expect(from(rows).to(new Writable({ objectMode: true, write: erring }))).rejects.toMatchObject({
    code: 'WRITE_FAILED',
    message: 'boom',
  });
});

test('readers, transformers and savers work in stream.pipeline', async () => {
  const saved = [];
  const target = toWritable({ open: () => ({ save: (batch) => void saved.push(...batch.rows) }) });
  await pipeline(toReadable(from(rows)), toTransform(filterStep(({ n }) => n > 500)), target);
  expect(saved).toEqual(rows.slice(500));
  expect(await target.report).toMatchObject({ status: 'completed', inserted: 2000 });
});

test('a failure anywhere in stream.pipeline reaches its caller, and aborts the saver', async () => {
  let aborted = 0;
  const saver = (save) => toWritable({ open: () => ({ save, abort: () => void aborted++ }) });
  const bad = toTransform(
    mapStep((row) => (row.n === 2400 ? sleep(20).then(() => Promise.reject(rejectRow('is bad'))) : row)),
  );
  const target = saver(() => {});
  await expect(pipeline(Readable.from(rows), bad, target)).rejects.toThrow('record 2400: is bad');
  await expect(target.report).rejects.toMatchObject({ code: 'CANCELLED' });
  await expect(pipeline(Readable.from(rows), saver(fail))).rejects.toThrow('boom');
  expect(aborted).toBe(2);
});

test('destroying toReadable closes the reader', async () => {
  const source = Readable.from(numbered(50_000));
  const stream = toReadable(from(source));
  for await (const _row of stream) break;
  await expect.poll(() => source.destroyed).toBe(true);
});
