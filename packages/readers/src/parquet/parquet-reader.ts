import { checkArgument, checkOptions, is, type OptionChecks, type Reader, type Row } from '@rowpipe/core';
import { isSourceLocation, SOURCE_FILE_OPTIONS, type SourceLocation } from '@rowpipe/files/disks';
import type { ParquetReaderOptions } from './read-parquet.ts';

export const PARQUET_READER_OPTIONS: OptionChecks<ParquetReaderOptions> = {
  ...SOURCE_FILE_OPTIONS,
  columns: is.differentNames,
  maxColumns: is.integer(1),
};

/**
 * Reads a Parquet file, a row group at a time. Decimals, 64-bit integers and nanoseconds pass whole, dates and times
 * become ISO text, and lists, structs and maps become arrays and objects.
 *
 * @example
 * const rows = await from(parquetReader('orders.parquet', { columns: ['id', 'total'] })).toArray();
 */
export function parquetReader<T = Row>(
  location: SourceLocation,
  options: ParquetReaderOptions = {},
): Reader<NoInfer<T>> {
  checkArgument('parquetReader', 'the location', location, isSourceLocation);
  checkOptions('parquetReader', options, PARQUET_READER_OPTIONS);
  return {
    async *read(context) {
      yield* (await import('./read-parquet.ts')).readParquet(location, options, context);
    },
  } as Reader<T>;
}
