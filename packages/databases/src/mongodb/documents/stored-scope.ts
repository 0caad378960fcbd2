import { getField, narrowInteger, type Row, setField, toText } from '@rowpipe/core';
import { type Scope, unfitValue } from '../../contracts/index.ts';
import { bsonTypeOf, type Driver } from '../connection/driver.ts';
import type { DocumentEncoder } from '../values/document-encoder.ts';
import { OBJECT_ID_TEXT } from '../values/field-types.ts';
import { declaredTypes } from './collection-info.ts';
import type { StoredDocuments } from './stored-documents.ts';

const UUID_TEXT = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** A value in the type of a stored one. To MongoDB, 7 and "7" differ, and a command line or URL gives only text. */
function likeStored(driver: Driver, sample: unknown, value: unknown): unknown {
  if (typeof sample === 'string') return toText(value);
  if (typeof value !== 'string') return value;
  const type = bsonTypeOf(sample) ?? '';
  if (['Int32', 'Long', 'Double'].includes(type) && /^(0|-?[1-9]\d{0,17})$/.test(value))
    return narrowInteger(BigInt(value));
  if (type === 'ObjectId' && OBJECT_ID_TEXT.test(value)) return driver.ObjectId.createFromHexString(value);
  return type === 'Binary' && UUID_TEXT.test(value) ? new driver.UUID(value) : value;
}

/**
 * The fields of a scope that a collection has, with their values as it stores them. A collection declares no
 * columns, so it lacks a field only if it has documents, and none of them, no index and no validator names the field.
 */
export async function storedScope(
  driver: Driver,
  stored: StoredDocuments,
  encoder: DocumentEncoder,
  scope: Scope = {},
): Promise<Row> {
  const { info } = stored;
  const fixed: Row = {};
  for (const [field, given] of Object.entries(scope)) {
    const value = encoder.value(field, given);
    if (value === undefined)
      throw unfitValue('scoped', `the scope's ${field}`, given, `cannot be stored in ${info.name}`);
    if (declaredTypes(info).has(field) || (await stored.has({ [field]: { $eq: value } }))) {
      setField(fixed, field, value);
      continue;
    }
    // Asked first: if the first document of any scope arrived between the two questions, it must not look shared.
    const isEmpty = !(await stored.has({}));
    const [sample] = await stored.find({ [field]: { $ne: null } }, { limit: 1, projection: { [field]: 1 } });
    const isIndexed = info.indexes.some(({ key }) => Object.hasOwn(key, field));
    if (sample) setField(fixed, field, likeStored(driver, getField(sample, field), value));
    else if (isEmpty || isIndexed || (await stored.has({ [field]: { $exists: true } }))) setField(fixed, field, value);
  }
  return fixed;
}
