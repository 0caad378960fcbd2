export { type CsvReaderOptions, csvReader } from '@rowpipe/readers/csv';
export { type CsvSaverOptions, csvSaver } from '@rowpipe/savers/csv';
