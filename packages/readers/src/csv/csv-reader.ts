import {
  checkArgument,
  matchName,
  type ReadBatch,
  type ReadContext,
  type Reader,
  type Row,
  RowpipeError,
} from '@rowpipe/core';
import { isSourceLocation, openSources, type SourceLocation } from '@rowpipe/stores/disks';
import { type CsvReaderOptions, checkReaderOptions } from './csv-reader-options.ts';
import { findLayout, type Layout } from './layout.ts';
import { openLane } from './open-lane.ts';
import { RowCollector } from './row-collector.ts';
import { Survey } from './survey.ts';

/** Gives a later file of a glob the names of the first. Its columns may be in another order, or fewer. */
function alignWith(first: Layout, layout: Layout, context: ReadContext): Layout {
  const { source, headerLine } = layout;
  const taken = new Set(layout.names);
  const names = layout.names.map((name) => {
    if (first.names.includes(name)) return name;
    const match = matchName(name, first.names);
    if (match === undefined || taken.has(match)) {
      const details = { source, line: headerLine || undefined, hint: 'Read the files one by one, or set columns.' };
      throw new RowpipeError('COLUMN_MISMATCH', `the column "${name}" is not in ${first.source}`, details);
    }
    taken.add(match);
    return match;
  });
  const missing = first.names.filter((name) => !taken.has(name));
  if (names.length > 0 && missing.length > 0) context.notice(`${source} has no column ${missing.join(', ')}`);
  return { ...layout, names };
}

async function* readRows(survey: Survey, layout: Layout, collector: RowCollector): AsyncGenerator<ReadBatch> {
  const lane = await openLane(layout.dialect, survey.track, collector);
  for (let ended = false; !ended; ) {
    const text = await survey.next();
    ended = text === undefined;
    try {
      await (text === undefined ? lane.end() : lane.write(text));
    } finally {
      // The rows before a fault come out first, wherever the chunks were cut.
      yield* collector.take();
    }
  }
  collector.end();
}

/**
 * Reads CSV or TSV. The encoding, the delimiter, line ends and titles above the header are detected. A cell is
 * text, or null if it is empty and not quoted.
 *
 * @example
 * const rows = await from(csvReader('products.csv', { nullTokens: ['NULL'] })).toArray();
 */
export function csvReader<T = Row>(location: SourceLocation, options: CsvReaderOptions = {}): Reader<NoInfer<T>> {
  checkArgument('csvReader', 'the location', location, isSourceLocation);
  checkReaderOptions(options);
  const reader: Reader = {
    async *read(context) {
      let first: Layout | undefined;
      for await (const file of openSources(location, options, context)) {
        const survey = new Survey(file, options, context);
        try {
          const own = await findLayout(survey, options, context);
          const layout = first ? alignWith(first, own, context) : own;
          if (!first) context.describe({ source: file.name, columns: layout.names.map((name) => ({ name })) });
          if (layout.names.length > 0) first ??= layout;
          yield* readRows(survey, layout, new RowCollector(layout, options, context));
        } finally {
          await survey.close();
        }
      }
    },
  };
  return reader as Reader<T>;
}
