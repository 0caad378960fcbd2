export { NDJSON_READER_OPTIONS, type NdjsonReaderOptions, ndjsonReader } from './ndjson-reader.ts';
