import type { Names, NamesIn, Row, WithFields } from '@rowpipe/core';
import { checkArgument, checkOptions, invalidOption, is, type OptionChecks, type Saver } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { FIELD_TYPES, type MongoFieldType, mongoStoreOf } from '@rowpipe/databases/mongodb';
import {
  checkDateFormat,
  TABLE_OPTIONS,
  type TableOptions,
  TEXT_FORMAT_OPTIONS,
  type TextFormatOptions,
  tableRules,
} from '../table/index.ts';

export interface MongoSaverOptions extends TableOptions, TextFormatOptions {
  /**
   * The BSON type of top-level fields, such as `{ _id: 'objectId', price: 'decimal' }`. A value that does not
   * fit is a reject. By default the types in the collection's validator, and otherwise each value's own.
   */
  readonly fieldTypes?: Readonly<Record<string, MongoFieldType>>;
}

export const MONGO_SAVER_OPTIONS: OptionChecks<MongoSaverOptions> = {
  ...TABLE_OPTIONS,
  ...TEXT_FORMAT_OPTIONS,
  fieldTypes: is.object,
};

/**
 * Saves rows as the documents of a collection, in bulk writes.
 *
 * @example
 * pipeline.to(mongoSaver(db, 'products', { key: 'ean', onDuplicate: 'update' }))
 */
export function mongoSaver<T extends object = Row, const Key extends Names = Names>(
  database: Database,
  collection: string,
  options?: MongoSaverOptions & { readonly key?: Key } & WithFields<T, NamesIn<Key>>,
): Saver<T>;
export function mongoSaver(database: Database, collection: string, options: MongoSaverOptions = {}): Saver {
  const store = mongoStoreOf(database, 'mongoSaver');
  checkArgument('mongoSaver', 'the collection', collection, is.name);
  checkOptions('mongoSaver', options, MONGO_SAVER_OPTIONS);
  checkDateFormat('mongoSaver', options);
  const { fieldTypes = {}, locale, dateFormat } = options;
  for (const [field, type] of Object.entries(fieldTypes)) {
    checkArgument('mongoSaver', `fieldTypes.${field}`, type, is.oneOf(...FIELD_TYPES));
  }
  const rules = tableRules('mongoSaver', options);
  if (rules.softDelete === '_id') throw invalidOption('mongoSaver', 'softDelete cannot be _id');
  const key = rules.keyed && rules.key.length === 0 ? ['_id'] : rules.key;
  return {
    dryRun: rules.mode === 'validate' ? 'always' : 'supported',
    async open(context) {
      const { openSink } = await import('./open-sink.ts');
      const session = await store.session(context);
      return session.workspace.guard(() =>
        openSink(session, collection, { ...rules, key, fieldTypes, locale, dateFormat }, context),
      );
    },
  };
}
