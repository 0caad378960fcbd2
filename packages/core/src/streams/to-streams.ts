import { Duplex, PassThrough, Readable, Writable } from 'node:stream';
import type { Row } from '../contracts/batch.ts';
import type { Reader } from '../contracts/reader.ts';
import type { Saver } from '../contracts/saver.ts';
import type { Transformer } from '../contracts/transformer.ts';
import { checkOptions } from '../errors/check-options.ts';
import { from } from '../pipeline/from.ts';
import { type Pipeline, partsOf } from '../pipeline/pipeline.ts';
import { pullBatches } from '../pipeline/pull-batches.ts';
import type { Report } from '../run/report.ts';
import { QUERY_OPTIONS, type QueryOptions, type RunOptions } from '../run/run-options.ts';
import { linked } from '../run/waiting.ts';

/**
 * The rows of a reader or pipeline as a Node stream in object mode. Destroying it cancels the run.
 *
 * @example
 * for await (const row of toReadable(csvReader('people.csv'))) console.log(row);
 */
export function toReadable<T>(source: Reader<T> | Pipeline<T>, options: QueryOptions = {}): Readable {
  checkOptions('toReadable', options, QUERY_OPTIONS);
  const stop = linked(options.signal);
  const batches = pullBatches<T>({ ...partsOf(from(source)), options: { ...options, signal: stop.signal } });
  let rows: Iterator<T> = [].values();
  const stream: Readable = new Readable({
    objectMode: true,
    read: () => {
      const { done, value } = rows.next();
      if (!done) return void stream.push(value);
      batches.next().then(
        (next) => {
          if (next.done) return stream.push(null);
          rows = next.value.rows.values();
          return stream.push(rows.next().value);
        },
        (error) => stream.destroy(error),
      );
    },
    destroy: (error, done) => {
      stop.abort();
      const finish = (): void => done(error);
      batches.return(undefined).then(finish, finish);
    },
  });
  return stream;
}

/**
 * A transformer as a Node stream in object mode, for `stream.pipeline`.
 *
 * @example
 * await pipeline(rows, toTransform(mapFields({ name: 'Name' })), target);
 */
export function toTransform<In, Out>(transformer: Transformer<In, Out>, options: QueryOptions = {}): Duplex {
  const writable = new PassThrough({ objectMode: true });
  const readable = toReadable(from<In>(writable).through(transformer), options);
  // The run destroys its source when it stops; the reason reaches the user through the readable side.
  const input = new Writable({
    objectMode: true,
    write: (row, _encoding, done) => void writable.write(row, () => done()),
    final: (done) => void writable.end(() => done()),
  });
  return Duplex.from({ writable: input, readable });
}

/**
 * A saver as a Node stream in object mode. It finishes once the run has committed, and destroying it rolls
 * back. Its `report` settles with the run.
 *
 * @example
 * const target = toWritable(ndjsonSaver('people.ndjson'));
 * await pipeline(rows, target);
 * const { inserted } = await target.report;
 */
export function toWritable<T = Row>(
  saver: Saver<T>,
  options: RunOptions = {},
): Writable & { readonly report: Promise<Report> } {
  const stop = linked(options.signal);
  const rows = new PassThrough({ objectMode: true });
  const report = from<T>(rows).to(saver, { ...options, signal: stop.signal });
  const stream = new Writable({
    objectMode: true,
    write: (row, _encoding, done) => void rows.write(row, (error) => error || done()),
    final: (done) => {
      rows.end();
      report.then(() => done(), done);
    },
    destroy: (error, done) => {
      stop.abort(error);
      const finish = (): void => done(error);
      report.then(finish, finish);
    },
  });
  report.catch((error) => stream.destroy(error));
  return Object.assign(stream, { report });
}
