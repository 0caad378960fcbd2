import { RowpipeError } from '@rowpipe/core';
import type { CsvReaderOptions } from '@rowpipe/readers/csv';
import type { FixedWidthReaderOptions } from '@rowpipe/readers/fixed-width';
import type { JsonReaderOptions } from '@rowpipe/readers/json';
import type { NdjsonReaderOptions } from '@rowpipe/readers/ndjson';
import type { XlsxReaderOptions } from '@rowpipe/readers/xlsx';
import type { XmlReaderOptions } from '@rowpipe/readers/xml';
import type { CsvSaverOptions } from '@rowpipe/savers/csv';
import type { FixedWidthSaverOptions } from '@rowpipe/savers/fixed-width';
import type { HtmlSaverOptions } from '@rowpipe/savers/html';
import type { JsonSaverOptions } from '@rowpipe/savers/json';
import type { NdjsonSaverOptions } from '@rowpipe/savers/ndjson';
import type { XlsxSaverOptions } from '@rowpipe/savers/xlsx';
import type { XmlSaverOptions } from '@rowpipe/savers/xml';
import type { Format, FormatOptions } from './format.ts';
import { optionNames } from './option-names.ts';

const LOCATION = ['disk', 'gzip'] as const;
const HEADER = ['header', 'headerOffset', 'columns', 'maxColumns', 'nullTokens', 'maxRecordSize'] as const;
const RECORDS = [...LOCATION, 'encoding', 'maxRecordSize', 'maxDepth'] as const;
const FILE = [...LOCATION, 'encoding', 'bom'] as const;
const DIALECT = ['delimiter', 'quote', 'escape', 'lineEnd', 'escapeFormulas', 'maxLengths'] as const;

function delimited(name: string, extensions: readonly string[], defaults: { delimiter?: string }): Format {
  return {
    name,
    extensions,
    reader: async (location, options) =>
      (await import('@rowpipe/readers/csv')).csvReader(location, { ...defaults, ...options }),
    readerOptions: optionNames<CsvReaderOptions>()(
      ...LOCATION,
      ...HEADER,
      ...DIALECT,
      'encoding',
      'comment',
      'trim',
      'longRows',
      'emptyRows',
    ),
    saver: async (location, options) =>
      (await import('@rowpipe/savers/csv')).csvSaver(location, { ...defaults, ...options }),
    saverOptions: optionNames<CsvSaverOptions>()(
      ...FILE,
      ...DIALECT,
      'columns',
      'header',
      'quoteAll',
      'nullToken',
      'append',
    ),
  };
}

function withLayout(options: FormatOptions): FormatOptions & Pick<FixedWidthReaderOptions, 'layout'> {
  if (options.layout) return { ...options, layout: options.layout as FixedWidthReaderOptions['layout'] };
  throw new RowpipeError('INVALID_OPTION', 'a fixed-width file needs a layout', { hint: 'Set options.layout.' });
}

/** Each reader and saver is loaded on first use, so a command pays only for its own two. */
export const BUILT_IN_FORMATS: readonly Format[] = [
  // The CSV reader and saver know by its name that a file has tabs, and the reader notices if it has not.
  delimited('csv', ['.csv', '.tsv', '.tab'], {}),
  delimited('tsv', [], { delimiter: '\t' }),
  {
    name: 'json',
    extensions: ['.json'],
    reader: async (location, options) => (await import('@rowpipe/readers/json')).jsonReader(location, options),
    readerOptions: optionNames<JsonReaderOptions>()(...RECORDS, 'path'),
    saver: async (location, options) => (await import('@rowpipe/savers/json')).jsonSaver(location, options),
    saverOptions: optionNames<JsonSaverOptions>()(...FILE, 'extendedJson', 'path'),
  },
  {
    name: 'ndjson',
    extensions: ['.ndjson', '.jsonl'],
    reader: async (location, options) => (await import('@rowpipe/readers/ndjson')).ndjsonReader(location, options),
    readerOptions: optionNames<NdjsonReaderOptions>()(...RECORDS),
    saver: async (location, options) => (await import('@rowpipe/savers/ndjson')).ndjsonSaver(location, options),
    saverOptions: optionNames<NdjsonSaverOptions>()(...FILE, 'extendedJson', 'append'),
  },
  {
    name: 'xml',
    extensions: ['.xml'],
    reader: async (location, options) => (await import('@rowpipe/readers/xml')).xmlReader(location, options),
    readerOptions: optionNames<XmlReaderOptions>()(
      ...RECORDS,
      'path',
      'namespaces',
      'lists',
      'markup',
      'attributePrefix',
    ),
    saver: async (location, options) => (await import('@rowpipe/savers/xml')).xmlSaver(location, options),
    saverOptions: optionNames<XmlSaverOptions>()(...FILE, 'path', 'attributes', 'namespaces'),
  },
  {
    name: 'xlsx',
    extensions: ['.xlsx'],
    reader: async (location, options) => (await import('@rowpipe/readers/xlsx')).xlsxReader(location, options),
    readerOptions: optionNames<XlsxReaderOptions>()(...LOCATION, ...HEADER, 'sheet', 'maxUnpackedSize'),
    saver: async (location, options) => (await import('@rowpipe/savers/xlsx')).xlsxSaver(location, options),
    saverOptions: optionNames<XlsxSaverOptions>()(...LOCATION, 'columns', 'header', 'sheet'),
  },
  {
    name: 'fixed-width',
    reader: async (location, options) =>
      (await import('@rowpipe/readers/fixed-width')).fixedWidthReader(location, withLayout(options)),
    readerOptions: optionNames<FixedWidthReaderOptions>()(
      ...LOCATION,
      'layout',
      'encoding',
      'header',
      'headerOffset',
      'nullTokens',
      'maxRecordSize',
    ),
    saver: async (location, options) =>
      (await import('@rowpipe/savers/fixed-width')).fixedWidthSaver(location, withLayout(options)),
    saverOptions: optionNames<FixedWidthSaverOptions>()(...FILE, 'layout', 'header', 'lineEnd', 'append'),
  },
  {
    name: 'html',
    extensions: ['.html', '.htm'],
    saver: async (location, options) => (await import('@rowpipe/savers/html')).htmlSaver(location, options),
    saverOptions: optionNames<HtmlSaverOptions>()(...FILE, 'columns', 'header', 'nullToken', 'fragment', 'title'),
  },
];
