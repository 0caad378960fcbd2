export { type MongoReaderOptions, mongoReader } from './mongo-reader.ts';
