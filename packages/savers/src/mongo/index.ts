export { type MongoSaverOptions, mongoSaver } from './mongo-saver.ts';
