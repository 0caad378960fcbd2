import { checkArgument, checkOptions, is, type OptionChecks, RowpipeError, type Saver, Spool } from '@rowpipe/core';
import { isTargetLocation, LOCATION_OPTIONS, type LocationOptions, type TargetLocation } from '@rowpipe/files/disks';
import { asRow, COLUMN_OPTIONS } from '@rowpipe/savers/columns';
import { fileFrame } from '@rowpipe/savers/file';
import { saveEach } from '@rowpipe/savers/json';
import type { GroupOptions } from './group-writer.ts';

export interface ParquetSaverOptions extends LocationOptions, GroupOptions {
  /** The fields to write, in order. By default all. */
  readonly columns?: readonly string[];
}

export const PARQUET_SAVER_OPTIONS: OptionChecks<ParquetSaverOptions> = {
  ...LOCATION_OPTIONS,
  ...COLUMN_OPTIONS,
  compression: is.oneOf('snappy', 'gzip', 'brotli', 'none'),
  rowGroupSize: is.integer(1),
};

/** The rows that wait in memory for their types, before they go to the spool. */
const HELD_ROWS = 1000;

/**
 * Writes a Parquet file, a row group at a time. A column has the type that its source declares. Otherwise it gets the
 * type that holds all its values, and the rows wait on disk until the last one has been seen.
 *
 * @example
 * await from(sqlReader(db, 'orders')).to(parquetSaver('orders.parquet'));
 */
export function parquetSaver(location: TargetLocation, options: ParquetSaverOptions = {}): Saver<unknown> {
  checkArgument('parquetSaver', 'the location', location, isTargetLocation);
  checkOptions('parquetSaver', options, PARQUET_SAVER_OPTIONS);
  return fileFrame<unknown>(location, options, async (file, context) => {
    const [{ GroupWriter }, { ParquetColumns }] = await Promise.all([
      import('./group-writer.ts'),
      import('./parquet-columns.ts'),
    ]);
    const columns = new ParquetColumns(context.shape, options.columns);
    const direct = columns.settled
      ? await GroupWriter.create(columns.settle(context).fields, options, file.write)
      : undefined;
    const spool = new Spool<unknown[][]>();
    const held: unknown[][] = [];
    return {
      async save({ rows, origins }) {
        const saved = saveEach({ rows: rows.map(asRow), origins }, context.rejectsLeft(), (row) =>
          held.push(columns.cellsOf(row)),
        );
        if (direct) await direct.add(held.splice(0));
        else if (held.length >= HELD_ROWS) await spool.add(held.splice(0));
        return saved;
      },
      async finish() {
        if (direct) return direct.finish();
        const { fields, encode } = columns.settle(context);
        if (fields.length === 0 && held.length + spool.length > 0) {
          throw new RowpipeError('WRITE_FAILED', 'Parquet cannot hold rows without any field', { source: file.name });
        }
        const writer = await GroupWriter.create(fields, options, file.write);
        for await (const rows of spool.items()) {
          context.signal.throwIfAborted();
          await writer.add(rows.map(encode));
        }
        await writer.add(held.map(encode));
        await writer.finish();
      },
      close: () => spool.close(),
    };
  });
}
