export type { AkeneoReaderOptions } from './akeneo-options.ts';
export { akeneoReader } from './akeneo-reader.ts';
