import { type Batch, Rejection, type Review, type Row } from '@rowpipe/core';
import { type CheckedField, checkFields, NOWHERE } from './row-checker.ts';

/** Thrown by a rule that needs another field, whose value is not known. */
export const FIELD_UNKNOWN = Symbol('unknown');

/** Leaves out the rules that call the user's code, and lets the field be absent. */
function withoutSideEffects({ field, source, checks }: CheckedField): CheckedField {
  const harmless = field.rules.map(({ own }) => !own);
  const rules = field.rules.filter((_, at) => harmless[at]);
  const guarded = checks
    .filter((_, at) => harmless[at])
    .map((check): typeof check => (value, subject) => {
      try {
        return check(value, subject);
      } catch (error) {
        if (error !== FIELD_UNKNOWN) throw error;
        return undefined;
      }
    });
  return { field: { ...field, rules, sometimes: true }, source, checks: guarded };
}

/** Checks rows that are rejected already. */
export function rulesReview(all: readonly CheckedField[]): (batch: Batch) => Promise<Review[]> {
  const fields = all.map(withoutSideEffects);
  return async ({ rows, origins }) => {
    const reviews: Review<Row>[] = [];
    for (const [at, row] of rows.entries()) {
      const subject = { row, origin: origins[at], at: NOWHERE, failed: false, claims: undefined, partial: true };
      const result = await checkFields(fields, { ...subject, problems: undefined });
      reviews.push({ row, problems: result instanceof Rejection ? result.problems : [] });
    }
    return reviews;
  };
}
