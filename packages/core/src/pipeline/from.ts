import type { Row } from '../contracts/batch.ts';
import type { Reader } from '../contracts/reader.ts';
import { invalidOption } from '../errors/check-options.ts';
import { iterableReader } from '../streams/iterable-reader.ts';
import { isPipeline, Pipeline } from './pipeline.ts';

/**
 * Starts a pipeline from a reader, or from rows: an array, any iterable or async iterable, or a Node or web
 * stream of objects.
 *
 * @example
 * const report = await from(csvReader('products.csv')).to(ndjsonSaver('products.ndjson'));
 */
export function from<T = Row>(source: Iterable<T> | AsyncIterable<T> | Reader<T>): Pipeline<T> {
  if (isPipeline(source)) return source as Pipeline<T>;
  if (typeof source === 'object' && source !== null && !(source instanceof Uint8Array)) {
    if (Symbol.asyncIterator in source || Symbol.iterator in source) return new Pipeline(iterableReader(source));
    if (typeof source.read === 'function') return new Pipeline(source);
  }
  throw invalidOption(
    'from',
    'the source must be a reader, an iterable or a stream of rows',
    'For a file, use a reader, such as from(csvReader(path)).',
  );
}
