import type { RunContext, Shape } from '@rowpipe/core';
import { toJsonField } from '@rowpipe/text/json';
import type { Driver } from '../connection/driver.ts';
import { declaredTypes } from '../documents/collection-info.ts';
import type { StoredDocuments } from '../documents/stored-documents.ts';
import { DocumentEncoder } from './document-encoder.ts';
import {
  type Conversion,
  columnConversion,
  declaredConversion,
  FIELD_TYPES,
  type MongoFieldType,
  OBJECT_ID_TEXT,
} from './field-types.ts';

export interface EncoderRules {
  readonly shape?: Shape;
  readonly fieldTypes?: Readonly<Record<string, MongoFieldType>>;
  readonly notice?: RunContext['notice'];
}

/**
 * The encoder for a collection. A field's type comes from `fieldTypes`, else from the collection's validator,
 * else from the source's column.
 */
export async function openEncoder(
  driver: Driver,
  stored: StoredDocuments,
  rules: EncoderRules = {},
): Promise<DocumentEncoder> {
  const { shape = {}, fieldTypes = {}, notice = () => {} } = rules;
  const storedAsText = (field: string, kind: string, what: string): void =>
    notice(`${field}: ${what} was stored as text`, undefined, { code: 'STORED_AS_TEXT', facts: { field, kind } });
  const conversions = new Map<string, Conversion>();
  for (const { name, type } of shape.columns ?? []) {
    const report = (): void => storedAsText(name, 'time', 'a time that a MongoDB date cannot hold exactly');
    const conversion = type && columnConversion(type, driver, report);
    if (conversion) conversions.set(name, conversion);
  }
  const declared = new Map([...declaredTypes(stored.info), ...Object.entries(fieldTypes)]);
  for (const [field, name] of declared) {
    const type = FIELD_TYPES.find((known) => known === name);
    if (type) conversions.set(field, declaredConversion(type, driver));
  }
  if (!conversions.has('_id') && !shape.extendedJson)
    conversions.set('_id', await idConversion(driver, stored, notice));
  const fromJsonColumns = new Set(shape.columns?.filter(({ type }) => type?.kind === 'json').map(({ name }) => name));
  return new DocumentEncoder(driver, {
    conversions,
    prepare:
      fromJsonColumns.size === 0
        ? undefined
        : (field, value) => (fromJsonColumns.has(field) ? toJsonField(value, field, notice) : value),
    revive: !shape.extendedJson,
    keptAsText: (field) => {
      if (!declared.has(field)) storedAsText(field, 'number', 'a number of more than 34 digits');
    },
  });
}

/** An `_id` of 24 hex digits is an ObjectId if the collection has ObjectIds and no text as its ids. */
async function idConversion(
  driver: Driver,
  stored: StoredDocuments,
  notice: RunContext['notice'],
): Promise<Conversion> {
  const has = ($type: string): Promise<boolean> => stored.has({ _id: { $type } });
  const objectIds = (await has('objectId')) && !(await has('string'));
  return (value) => {
    if (typeof value !== 'string' || !OBJECT_ID_TEXT.test(value)) return value;
    if (objectIds) return driver.ObjectId.createFromHexString(value);
    notice(
      "_id: 24 hex digits were taken as text; set fieldTypes: { _id: 'objectId' } if they are an ObjectId",
      undefined,
      { code: 'STORED_AS_TEXT', facts: { field: '_id', kind: 'objectId' } },
    );
    return value;
  };
}
