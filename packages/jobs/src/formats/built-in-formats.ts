import { RowpipeError } from '@rowpipe/core';
import { CSV_READER_OPTIONS, csvReader } from '@rowpipe/readers/csv';
import {
  FIXED_WIDTH_READER_OPTIONS,
  type FixedWidthReaderOptions,
  fixedWidthReader,
} from '@rowpipe/readers/fixed-width';
import { JSON_READER_OPTIONS, jsonReader } from '@rowpipe/readers/json';
import { NDJSON_READER_OPTIONS, ndjsonReader } from '@rowpipe/readers/ndjson';
import { PARQUET_READER_OPTIONS, parquetReader } from '@rowpipe/readers/parquet';
import { XLSX_READER_OPTIONS, xlsxReader } from '@rowpipe/readers/xlsx';
import { XML_READER_OPTIONS, xmlReader } from '@rowpipe/readers/xml';
import { CSV_SAVER_OPTIONS, csvSaver } from '@rowpipe/savers/csv';
import { FIXED_WIDTH_SAVER_OPTIONS, fixedWidthSaver } from '@rowpipe/savers/fixed-width';
import { HTML_SAVER_OPTIONS, htmlSaver } from '@rowpipe/savers/html';
import { JSON_SAVER_OPTIONS, jsonSaver } from '@rowpipe/savers/json';
import { NDJSON_SAVER_OPTIONS, ndjsonSaver } from '@rowpipe/savers/ndjson';
import { PARQUET_SAVER_OPTIONS, parquetSaver } from '@rowpipe/savers/parquet';
import { XLSX_SAVER_OPTIONS, xlsxSaver } from '@rowpipe/savers/xlsx';
import { XML_SAVER_OPTIONS, xmlSaver } from '@rowpipe/savers/xml';
import type { Format, FormatOptions } from './format.ts';

function delimited(name: string, extensions: readonly string[], defaults: { delimiter?: string }): Format {
  return {
    name,
    extensions,
    reader: (location, options) => csvReader(location, { ...defaults, ...options }),
    readerOptions: Object.keys(CSV_READER_OPTIONS),
    saver: (location, options) => csvSaver(location, { ...defaults, ...options }),
    saverOptions: Object.keys(CSV_SAVER_OPTIONS),
  };
}

/** A kind of workbook that can only be read. One reader tells all the kinds apart by their bytes. */
function sheets(name: string, extensions: readonly string[]): Format {
  return { name, extensions, reader: xlsxReader, readerOptions: Object.keys(XLSX_READER_OPTIONS) };
}

function withLayout(options: FormatOptions): FormatOptions & Pick<FixedWidthReaderOptions, 'layout'> {
  if (options.layout) return { ...options, layout: options.layout as FixedWidthReaderOptions['layout'] };
  throw new RowpipeError('INVALID_OPTION', 'a fixed-width file needs a layout', { hint: 'Set options.layout.' });
}

export const BUILT_IN_FORMATS: readonly Format[] = [
  // The CSV reader and saver choose tabs themselves for a file named .tsv or .tab.
  delimited('csv', ['.csv', '.tsv', '.tab'], {}),
  delimited('tsv', [], { delimiter: '\t' }),
  {
    name: 'json',
    extensions: ['.json'],
    reader: jsonReader,
    readerOptions: Object.keys(JSON_READER_OPTIONS),
    saver: jsonSaver,
    saverOptions: Object.keys(JSON_SAVER_OPTIONS),
  },
  {
    name: 'ndjson',
    extensions: ['.ndjson', '.jsonl'],
    reader: ndjsonReader,
    readerOptions: Object.keys(NDJSON_READER_OPTIONS),
    saver: ndjsonSaver,
    saverOptions: Object.keys(NDJSON_SAVER_OPTIONS),
  },
  {
    name: 'xml',
    extensions: ['.xml'],
    reader: xmlReader,
    readerOptions: Object.keys(XML_READER_OPTIONS),
    saver: xmlSaver,
    saverOptions: Object.keys(XML_SAVER_OPTIONS),
  },
  {
    name: 'xlsx',
    extensions: ['.xlsx'],
    reader: xlsxReader,
    readerOptions: Object.keys(XLSX_READER_OPTIONS),
    saver: xlsxSaver,
    saverOptions: Object.keys(XLSX_SAVER_OPTIONS),
  },
  {
    name: 'parquet',
    extensions: ['.parquet'],
    reader: parquetReader,
    readerOptions: Object.keys(PARQUET_READER_OPTIONS),
    saver: parquetSaver,
    saverOptions: Object.keys(PARQUET_SAVER_OPTIONS),
  },
  sheets('xls', ['.xls']),
  sheets('ods', ['.ods', '.fods']),
  sheets('excel-xml', []),
  sheets('html-table', []),
  {
    name: 'fixed-width',
    reader: (location, options) => fixedWidthReader(location, withLayout(options)),
    readerOptions: Object.keys(FIXED_WIDTH_READER_OPTIONS),
    saver: (location, options) => fixedWidthSaver(location, withLayout(options)),
    saverOptions: Object.keys(FIXED_WIDTH_SAVER_OPTIONS),
  },
  { name: 'html', extensions: ['.html', '.htm'], saver: htmlSaver, saverOptions: Object.keys(HTML_SAVER_OPTIONS) },
];
