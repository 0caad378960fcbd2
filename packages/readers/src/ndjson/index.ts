export { type NdjsonReaderOptions, ndjsonReader } from './ndjson-reader.ts';
