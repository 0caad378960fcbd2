import { checkArgument, type ReadBatch, type ReadContext, type Reader, type Row } from '@rowpipe/core';
import { isSourceLocation, openSources, type SourceLocation } from '@rowpipe/files/disks';
import { matchHeader } from '@rowpipe/readers/header';
import { type CsvReaderOptions, checkReaderOptions } from './csv-reader-options.ts';
import { findLayout, type Layout } from './layout.ts';
import { openParser } from './open-parser.ts';
import { RowCollector } from './row-collector.ts';
import { SampledText } from './sampled-text.ts';

async function* readRows(sampled: SampledText, layout: Layout, collector: RowCollector): AsyncGenerator<ReadBatch> {
  const parser = await openParser(layout.dialect, { ...sampled.input, columns: layout.names.length }, collector);
  for (let ended = false; !ended; ) {
    const text = await sampled.next();
    ended = text === undefined;
    // The rest is still fetched, since only its end shows whether a packed file is damaged.
    if (collector.ended) continue;
    try {
      collector.preview(text ?? '');
      await (text === undefined ? parser.end() : parser.write(text));
    } catch (error) {
      if (!collector.ended) throw error;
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
  async function* read(context: ReadContext): AsyncGenerator<ReadBatch> {
    let first: Layout | undefined;
    for await (const file of openSources(location, options, context)) {
      const sampled = new SampledText(file, options, context);
      try {
        const own = await findLayout(sampled, options, context);
        const layout = first ? { ...own, names: matchHeader(first, own, context) } : own;
        const columns = layout.names.map((name) => ({ name }));
        if (!first) context.describe({ source: file.name, columns, delimiter: layout.dialect.delimiter });
        if (layout.names.length > 0) first ??= layout;
        yield* readRows(sampled, layout, new RowCollector(layout, options, context));
      } finally {
        await sampled.close();
      }
    }
  }
  return { read } as Reader<T>;
}
