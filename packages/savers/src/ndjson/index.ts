export { type NdjsonSaverOptions, ndjsonSaver } from './ndjson-saver.ts';
