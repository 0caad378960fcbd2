export { type AkeneoReaderOptions, akeneoReader } from './akeneo-reader.ts';
