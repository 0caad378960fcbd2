import { getField, invalidOption } from '@rowpipe/core';
import { declaredTypes, fieldIn, type StoredDocuments } from '@rowpipe/databases/mongodb';
import type { MongoRules, SoftDelete } from './job.ts';

/** The field is boolean if it is declared so, or if a stored document holds a boolean in it. */
export async function openSoftDelete(stored: StoredDocuments, rules: MongoRules): Promise<SoftDelete | undefined> {
  const field = rules.softDelete;
  if (field === undefined) return undefined;
  const declared = getField(rules.fieldTypes, field) ?? declaredTypes(stored.info).get(field);
  if (declared && declared !== 'bool' && declared !== 'date') {
    throw invalidOption('mongoSaver', `softDelete needs a date or bool field, and ${field} is declared as ${declared}`);
  }
  const boolean = declared ? declared === 'bool' : await stored.has(fieldIn(field, [true, false]));
  return {
    field,
    marked: boolean || new Date(),
    unmarked: boolean ? false : null,
    isMarked: (document) => (getField(document, field) ?? false) !== false,
  };
}
