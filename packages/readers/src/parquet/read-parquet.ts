import { setImmediate } from 'node:timers/promises';
import {
  matchName,
  messageOf,
  type Problem,
  type ReadBatch,
  type ReadContext,
  type Row,
  RowpipeError,
  toRowpipeError,
  unknownColumn,
} from '@rowpipe/core';
import {
  MOST_HELD,
  openSeekable,
  openSources,
  type SourceFile,
  type SourceFileOptions,
  type SourceLocation,
} from '@rowpipe/files/disks';
import { DEFAULT_MAX_COLUMNS, type FileHeader, matchHeader, rowMaker } from '@rowpipe/readers/header';
import { identify, wrongKind } from '@rowpipe/readers/kinds';
import { type Field, leavesOf, typeOf } from './field-tree.ts';
import { ParquetFile } from './parquet-file.ts';
import { valueReader } from './value-reader.ts';

export interface ParquetReaderOptions extends SourceFileOptions {
  /** The columns to read, in order. The others are not decoded. By default all. */
  readonly columns?: readonly string[];
  /** The most columns that are read, counting each field of a struct. Default 16,384. */
  readonly maxColumns?: number;
  /**
   * Besides its meaning for zip and gzip: the most bytes of a row group's chosen columns as they are stored, and of one
   * unpacked page. Default 512 MiB.
   */
  readonly maxUnpackedSize?: number;
}

const MOST_ROWS = 1000;
const MOST_CELLS = 50_000;

async function checkKind(given: SourceFile): Promise<SourceFile> {
  const { kind, head, file } = await identify(given);
  const source = file.name;
  const start = head.toString('latin1', 0, 4);
  if (start === 'PAR1') return file;
  if (kind) throw wrongKind(kind, 'a Parquet file', { source });
  const fault = start === 'PARE' ? 'the Parquet file is encrypted' : 'this is not a Parquet file';
  throw new RowpipeError('MALFORMED_INPUT', head.length === 0 ? 'the file is empty' : fault, { source });
}

function chooseColumns(all: readonly Field[], options: ParquetReaderOptions, source: string): readonly Field[] {
  const { columns: wanted, maxColumns = DEFAULT_MAX_COLUMNS } = options;
  const names = all.map(({ name }) => name);
  const chosen =
    wanted?.map((name) => {
      const match = matchName(name, names);
      if (match !== undefined) return all[names.indexOf(match)];
      throw unknownColumn(`there is no column "${name}"`, name, names, source);
    }) ?? all;
  if (chosen.flatMap(leavesOf).length > maxColumns) {
    const hint = 'Set columns, or raise maxColumns if that is right.';
    throw new RowpipeError('LIMIT_EXCEEDED', `the file has more than ${maxColumns} columns`, {
      source,
      hint,
      facts: { options: ['columns'] },
    });
  }
  const seen = new Set<string>();
  const twice = chosen.find(({ name }) => seen.size === seen.add(name).size);
  if (twice) throw new RowpipeError('COLUMN_MISMATCH', `two columns are named "${twice.name}"`, { source });
  return chosen;
}

async function* readBatches(
  file: ParquetFile,
  columns: readonly Field[],
  { source, names }: FileHeader,
  context: ReadContext,
): AsyncGenerator<ReadBatch> {
  const makeRow = rowMaker(names);
  const values: unknown[] = names.map(() => null);
  const size = Math.min(MOST_ROWS, Math.ceil(MOST_CELLS / Math.max(1, names.length)));
  const total = file.groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  let done = 0;
  for (const group of file.groups) {
    if (Number(group.num_rows) === 0) continue;
    const cursors = await file.cursors(group, columns);
    const found: Problem[] = [];
    const readers = columns.map((column) => valueReader(column, cursors, found));
    for (let left = Number(group.num_rows); left > 0; left -= size) {
      const rows: Row[] = [];
      const problems = new Map<number, readonly Problem[]>();
      for (let count = Math.min(left, size); count > 0; count--) {
        for (let index = 0; index < readers.length; index++) values[index] = readers[index]();
        if (found.length > 0) problems.set(rows.length, found.splice(0));
        rows.push(makeRow(values));
      }
      done += rows.length;
      context.progress(done, total);
      yield { rows, source, problems: problems.size > 0 ? problems : undefined };
      // Nothing in a row group waits for the disk, so timers and sockets need to be given a turn.
      await setImmediate();
      context.signal.throwIfAborted();
    }
    if ([...cursors.values()].some(({ definition }) => definition >= 0))
      throw new RangeError('a column has more values than rows');
  }
}

function failureOf(source: string, error: unknown): RowpipeError {
  if (error instanceof RowpipeError || 'syscall' in Object(error))
    return toRowpipeError(error, 'READ_FAILED', { source });
  return new RowpipeError('MALFORMED_INPUT', `the Parquet file is damaged: ${messageOf(error)}`, {
    source,
    cause: error,
  });
}

/** Reads the rows of each file at a location. */
export async function* readParquet(
  location: SourceLocation,
  options: ParquetReaderOptions,
  context: ReadContext,
): AsyncGenerator<ReadBatch> {
  let first: FileHeader | undefined;
  // Fetching a file is quick beside reading it, so progress is that of its rows.
  for await (const found of openSources(location, options, { ...context, progress: () => {} })) {
    const source = found.name;
    const handle = await openSeekable(await checkKind(found));
    try {
      const file = await ParquetFile.open(handle, source, options.maxUnpackedSize ?? MOST_HELD);
      const columns = chooseColumns(file.columns, options, source);
      const own = { source, names: columns.map(({ name }) => name) };
      const names = first ? matchHeader(first, own, context) : own.names;
      if (!first)
        context.describe({ source, columns: columns.map((field) => ({ name: field.name, type: typeOf(field) })) });
      first ??= own;
      yield* readBatches(file, columns, { source, names }, context);
    } catch (error) {
      throw context.signal.aborted ? error : failureOf(source, error);
    } finally {
      await handle.close();
    }
  }
}
