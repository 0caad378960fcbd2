export { NDJSON_SAVER_OPTIONS, type NdjsonSaverOptions, ndjsonSaver } from './ndjson-saver.ts';
