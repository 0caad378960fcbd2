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

/** A format's factory, with the names of the options that it checks. */
const reading = (reader: Format['reader'], checks: object): Partial<Format> => ({
  reader,
  readerOptions: Object.keys(checks),
});
const saving = (saver: Format['saver'], checks: object): Partial<Format> => ({
  saver,
  saverOptions: Object.keys(checks),
});

const delimited = (defaults: { delimiter?: string }): Partial<Format> => ({
  ...reading((location, options) => csvReader(location, { ...defaults, ...options }), CSV_READER_OPTIONS),
  ...saving((location, options) => csvSaver(location, { ...defaults, ...options }), CSV_SAVER_OPTIONS),
});

/** One reader takes every kind of workbook, which it recognises by its bytes. */
const WORKBOOK = reading(xlsxReader, XLSX_READER_OPTIONS);

function withLayout(options: FormatOptions): FormatOptions & Pick<FixedWidthReaderOptions, 'layout'> {
  if (options.layout) return { ...options, layout: options.layout as FixedWidthReaderOptions['layout'] };
  throw new RowpipeError('INVALID_OPTION', 'a fixed-width file needs a layout', { hint: 'Set options.layout.' });
}

export const BUILT_IN_FORMATS: readonly Format[] = [
  // The CSV reader and saver choose tabs themselves for a file named .tsv or .tab.
  { name: 'csv', extensions: ['.csv', '.tsv', '.tab'], ...delimited({}) },
  { name: 'tsv', ...delimited({ delimiter: '\t' }) },
  {
    name: 'json',
    extensions: ['.json'],
    ...reading(jsonReader, JSON_READER_OPTIONS),
    ...saving(jsonSaver, JSON_SAVER_OPTIONS),
  },
  {
    name: 'ndjson',
    extensions: ['.ndjson', '.jsonl'],
    ...reading(ndjsonReader, NDJSON_READER_OPTIONS),
    ...saving(ndjsonSaver, NDJSON_SAVER_OPTIONS),
  },
  {
    name: 'xml',
    extensions: ['.xml'],
    ...reading(xmlReader, XML_READER_OPTIONS),
    ...saving(xmlSaver, XML_SAVER_OPTIONS),
  },
  { name: 'xlsx', extensions: ['.xlsx'], ...WORKBOOK, ...saving(xlsxSaver, XLSX_SAVER_OPTIONS) },
  {
    name: 'parquet',
    extensions: ['.parquet'],
    ...reading(parquetReader, PARQUET_READER_OPTIONS),
    ...saving(parquetSaver, PARQUET_SAVER_OPTIONS),
  },
  { name: 'xls', extensions: ['.xls'], ...WORKBOOK },
  { name: 'ods', extensions: ['.ods', '.fods'], ...WORKBOOK },
  { name: 'excel-xml', ...WORKBOOK },
  { name: 'html-table', ...WORKBOOK },
  {
    name: 'fixed-width',
    ...reading((location, options) => fixedWidthReader(location, withLayout(options)), FIXED_WIDTH_READER_OPTIONS),
    ...saving((location, options) => fixedWidthSaver(location, withLayout(options)), FIXED_WIDTH_SAVER_OPTIONS),
  },
  { name: 'html', extensions: ['.html', '.htm'], ...saving(htmlSaver, HTML_SAVER_OPTIONS) },
];
