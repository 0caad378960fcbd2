import { generate, type Origin, type Row } from '@rowpipe/core';
import { isBlankText, readExpression } from '../paths/index.ts';
import { type CheckedField, NOWHERE } from './row-checker.ts';

/** Whether a field's rules may run twice for a row without anyone noticing, and never give a promise. */
export const isRepeatable = ({ field, source }: CheckedField): boolean =>
  source.loops === 0 && field.rules.every(({ own, stateful }) => !own && !stateful);

function statementsOf({ field, source, checks }: CheckedField, at: number, scope: Record<string, unknown>): string {
  const passing = (implicit: boolean): string => {
    const calls = checks.flatMap((check, index) => {
      if (field.rules[index].implicit !== implicit) return [];
      scope[`check${at}_${index}`] = check;
      return `check${at}_${index}(value, subject) === undefined`;
    });
    return calls.join(' && ') || 'true';
  };
  const empty = `value === undefined || ${field.nullable ? 'value === null || ' : ''}isBlankText(value)`;
  const passes = `${passing(true)} && (${empty} || ${passing(false)})`;
  return `value = ${readExpression(source, `read${at}`, scope)};
    if (!(${field.sometimes ? 'value === undefined || ' : ''}${passes})) return false;`;
}

/**
 * Writes out a test of whether a row passes all the rules of some repeatable fields. It only says yes or no: a row
 * that fails goes to `checkRow`, which finds and words its problems. Gives nothing where code cannot be generated.
 */
export function generatePrecheck(fields: readonly CheckedField[]): ((row: Row, origin: Origin) => boolean) | undefined {
  const scope = { isBlankText, NOWHERE };
  const statements = fields.map((field, at) => statementsOf(field, at, scope));
  return generate(
    scope,
    `return (row, origin) => {
      const subject = { row, origin, at: NOWHERE, failed: false, claims: undefined };
      let value, found;
      try {
        ${statements.join('\n')}
      } catch {
        return false;
      }
      return true;
    };`,
  );
}
