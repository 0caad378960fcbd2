export { takingEmptyForAbsent } from './empty-values.ts';
export { type MongoSaverOptions, mongoSaver } from './mongo-saver.ts';
