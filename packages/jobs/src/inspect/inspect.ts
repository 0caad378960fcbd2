import {
  checkArgument,
  checkOptions,
  errorOfReject,
  from,
  is,
  type OptionChecks,
  partsOf,
  QUERY_OPTIONS,
  type QueryOptions,
  type Reader,
  type Reject,
  Run,
  redact,
} from '@rowpipe/core';
import { isSourceLocation, type SourceLocation } from '@rowpipe/files/disks';
import {
  isDatabaseEnd,
  openSource,
  routeOptions,
  SOURCE_OPTIONS,
  type SourceOptions,
  sourceReader,
} from '../copy/index.ts';
import { Formats } from '../formats/index.ts';
import { detectedSettings } from './detected-settings.ts';
import type { Inspection } from './inspection.ts';
import { RowSurvey } from './row-survey.ts';

/** The options of `inspect`. Its `options` may hold `locale` and `dateFormat`, which affect the likely types. */
export interface InspectOptions extends SourceOptions, Pick<QueryOptions, 'signal' | 'onProgress'> {
  /** How many rows to give as they are; 10 by default. */
  readonly sampleSize?: number;
  /** The most rows to read. By default all. */
  readonly limit?: number;
}

const OPTIONS: OptionChecks<InspectOptions> = {
  ...SOURCE_OPTIONS,
  signal: QUERY_OPTIONS.signal,
  onProgress: QUERY_OPTIONS.onProgress,
  sampleSize: is.integer(0),
  limit: is.integer(1),
};

const PROBLEMS_SHOWN = 5;

type Findings = Omit<Inspection, 'source' | 'format'>;

const NOTHING_READ: Findings = {
  rows: 0,
  complete: true,
  rejected: 0,
  problems: [],
  columns: [],
  sample: [],
  notices: [],
};

/**
 * What `rowpipe inspect` does: reads a file or table, and reports its format, its columns and its first rows.
 *
 * @example
 * const { encoding, columns } = await inspect('products.csv');
 */
export async function inspect(location: SourceLocation, inspectOptions: InspectOptions = {}): Promise<Inspection> {
  checkArgument('inspect', 'the source', location, isSourceLocation);
  checkOptions('inspect', inspectOptions, OPTIONS);
  const { table, query, signal, options = {} } = inspectOptions;
  const formats = new Formats(inspectOptions.formats);
  const source = await openSource(location, {
    formats,
    format: inspectOptions.from,
    options,
    signal,
    alwaysPeek: true,
  });
  try {
    const { reading } = routeOptions({ ...options, locale: undefined, dateFormat: undefined }, source);
    const format = source.kind;
    if (isDatabaseEnd(source)) {
      const tables = (table ?? query) ? undefined : await source.tableNames();
      if (tables && tables.length !== 1) return { source: source.label, format, tables, ...NOTHING_READ };
      const read = await sourceReader(source, { table, query }, reading);
      return {
        source: source.label,
        format,
        tables,
        table: read.table,
        ...(await survey(read.reader, inspectOptions)),
      };
    }
    const found = await survey((await sourceReader(source, { table, query }, reading)).reader, inspectOptions);
    const { peeked } = source;
    const isNamed = location !== '-' && (typeof location === 'string' || location instanceof URL);
    const name = isNamed ? redact(String(location)) : (peeked?.name ?? 'stream');
    return { source: name, format, ...(peeked && detectedSettings(format, peeked, reading, found.notices)), ...found };
  } finally {
    await source.close();
  }
}

async function survey(
  reader: Reader,
  { limit, sampleSize = 10, signal, onProgress, options: given = {} }: InspectOptions,
): Promise<Findings> {
  const saver = await RowSurvey.create(sampleSize, given);
  const problems: string[] = [];
  const onReject = (reject: Reject): unknown =>
    problems.length < PROBLEMS_SHOWN && problems.push(errorOfReject(reject).message);
  let complete = true;
  // It reads one row more, to learn whether the source goes on after the limit.
  let seen = 0;
  const withinLimit = (): boolean => (complete &&= ++seen <= (limit ?? seen));
  let pipeline = from(reader);
  if (limit !== undefined) pipeline = pipeline.slice(0, limit + 1).filter(withinLimit);
  const options = { maxErrors: Number.POSITIVE_INFINITY, onReject, signal, onProgress };
  const { rejected, notices } = await new Run({
    ...partsOf(pipeline),
    saver,
    options,
    keepRejectFields: true,
  }).execute();
  return { rows: saver.rows, complete, rejected, problems, columns: saver.columns, sample: saver.sample, notices };
}
