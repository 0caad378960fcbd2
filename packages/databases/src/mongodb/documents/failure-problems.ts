import { getField, type Problem, type Row } from '@rowpipe/core';
import type { Document } from 'mongodb';
import { DUPLICATE_KEY, VALIDATION_FAILED } from '../connection/mongo-error.ts';
import { fromBson } from '../values/from-bson.ts';
import type { CollectionInfo } from './collection-info.ts';
import type { Failure } from './documents.ts';

const TOO_LARGE = new Set([15, 10334, 17280, 17419, 17420]);
/** Bad values, names and ids, and what geographical, text, hashed and compound indexes cannot hold. */
const BAD_VALUE = new Set([
  2, 14, 52, 53, 55, 56, 57, 66, 171, 10003, 13026, 13027, 13067, 13068, 16746, 16755, 16756, 16766, 16804, 17261,
  17262,
]);

/** Whether the document is at fault, and not the server, as with a full disk. */
export function isRowFault({ code }: Failure): boolean {
  return code === DUPLICATE_KEY || code === VALIDATION_FAILED || TOO_LARGE.has(code) || BAD_VALUE.has(code);
}

export const isRepeatedId = ({ code }: Failure): boolean => code === DUPLICATE_KEY;

/** The unique index that a write collided in. */
export function collidedIndex(
  { code, message }: Failure,
  info: CollectionInfo,
): { name: string; fields: string[] } | undefined {
  if (code !== DUPLICATE_KEY) return undefined;
  const name = / index: (.*?) (?:collation|dup key): /.exec(message)?.[1];
  const index = info.indexes.find((one) => one.name === name);
  return { name: name ?? '_id_', fields: Object.keys(index?.key ?? { _id: 1 }) };
}

/** A failed write in rowpipe's words. The server's own would name the temporary collection in a dry run. */
export function problemsOfFailure(failure: Failure, document: Row, info: CollectionInfo): Problem[] {
  const code = 'CONSTRAINT_VIOLATION';
  const index = collidedIndex(failure, info);
  if (index) {
    const value = index.fields.length === 1 ? fromBson(getField(document, index.fields[0])) : undefined;
    const where = `stored already (unique index ${index.name})`;
    const unique = {
      code,
      reasonCode: 'UNIQUE_VIOLATION',
      facts: { constraint: index.name, columns: index.fields },
    } as const;
    if (value !== undefined) return [{ ...unique, field: index.fields[0], value, reason: `is ${where}` }];
    return [{ ...unique, reason: `a document with the same ${index.fields.join(' and ')} is ${where}` }];
  }
  if (failure.code !== VALIDATION_FAILED) {
    return [
      {
        code: TOO_LARGE.has(failure.code) ? 'LIMIT_EXCEEDED' : code,
        reason: failure.message.slice(0, 300),
        reasonCode: 'SERVER_ERROR',
        facts: { serverCode: failure.code },
      },
    ];
  }
  const broken = brokenRules(failure.details?.details?.schemaRulesNotSatisfied, []);
  if (broken.length === 0)
    return [{ code, reason: "the document fails the collection's validator", reasonCode: 'CHECK_VIOLATION' }];
  return broken.map((problem) => ({ ...problem, code }));
}

/** Walks the server's account of a failed `$jsonSchema`. */
function brokenRules(rules: readonly Document[] = [], path: readonly string[]): Problem[] {
  const at = (...names: string[]): string | undefined => [...path, ...names].join('.') || undefined;
  return rules.flatMap((rule): Problem[] => {
    const named = (names: string[], reason: string, reasonCode: string): Problem[] =>
      names.map((name) => ({ field: at(name), reason, reasonCode }));
    if (rule.missingProperties)
      return named(rule.missingProperties, "is required by the collection's validator", 'REQUIRED');
    if (rule.additionalProperties)
      return named(rule.additionalProperties, "is not allowed by the collection's validator", 'UNKNOWN_COLUMN');
    if (rule.propertiesNotSatisfied) {
      return rule.propertiesNotSatisfied.flatMap((one: Document) =>
        brokenRules(one.details, [...path, one.propertyName]),
      );
    }
    const limit = rule.specifiedAs?.[rule.operatorName];
    const stated = limit === undefined ? rule.operatorName : `${rule.operatorName}: ${limit}`;
    return [
      {
        field: at(),
        value: fromBson(rule.consideredValue),
        reason: `fails the collection's validator (${stated})`,
        reasonCode: 'CHECK_VIOLATION',
        facts: { constraint: rule.operatorName, columns: path.length > 0 ? [at()] : [] },
      },
    ];
  });
}
