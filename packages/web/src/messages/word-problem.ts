import type { ProblemView } from '../api/views.ts';
import type { Translator } from './translator.ts';

/** Codes that mean the same to a customer. */
const LIKE: Readonly<Record<string, string>> = {
  UNIQUE_VIOLATION: 'ALREADY_EXISTS',
  EXCLUSION_VIOLATION: 'ALREADY_EXISTS',
  FOREIGN_KEY_VIOLATION: 'RELATED_NOT_FOUND',
  RELATED_NOT_CREATED: 'RELATED_NOT_FOUND',
  KEY_MISSING: 'REQUIRED',
  NOT_A_PLAIN_NUMBER: 'NOT_A_NUMBER',
  NOT_FINITE: 'NOT_A_NUMBER',
  FORBIDDEN_PATTERN: 'PATTERN_MISMATCH',
  PREFIX_MISMATCH: 'PATTERN_MISMATCH',
  SUFFIX_MISMATCH: 'PATTERN_MISMATCH',
  UNSUPPORTED_CHARACTER: 'INVALID_CHARACTERS',
  FORMULA_NOT_CALCULATED: 'ERROR_CELL',
  MALFORMED_CELL: 'ERROR_CELL',
  AFTER_UNCLOSED_QUOTE: 'UNCLOSED_QUOTE',
};

/** A problem in a customer's words, from its code and facts. The most specific message that has its values is used. */
export function wordProblem(translator: Translator, { code, facts = {}, message }: ProblemView): string {
  const variants = [
    facts.unit,
    facts.min !== undefined && facts.min === facts.max && 'exact',
    facts.exclusive === true && 'exclusive',
    facts.line !== undefined && 'line',
  ];
  const keys = [code, LIKE[code]].flatMap((one) => [
    ...variants.filter(Boolean).map((variant) => `${one}.${variant}`),
    one,
  ]);
  const values = { ...facts, count: facts.max ?? facts.min ?? facts.length };
  const found = keys.map((key) => translator.find(`problem.${key}`, values)).find(Boolean);
  return found ?? message ?? translator.text('problem.OTHER');
}
