export { type MongoReaderOptions, mongoReader } from '@rowpipe/readers/mongo';
export { type MongoSaverOptions, mongoSaver } from '@rowpipe/savers/mongo';
export type { MongoFieldType } from '@rowpipe/stores/mongodb';
