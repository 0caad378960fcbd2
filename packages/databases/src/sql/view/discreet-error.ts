import { isRowError, RowError } from '../../contracts/index.ts';

const REASONS: Partial<Record<string, string>> = {
  UNIQUE_VIOLATION: 'a row with the same value is stored already',
  EXCLUSION_VIOLATION: 'the row conflicts with a stored one',
};

/**
 * The server's error without its own words for a clash, which may quote the other row: that could be another
 * scope's. The driver's error goes too.
 */
export function discreetError<T>(error: T): T | RowError {
  if (!isRowError(error) || !error.problems.some(({ reasonCode = '' }) => REASONS[reasonCode])) return error;
  const problems = error.problems.map((problem) => {
    const reason = REASONS[problem.reasonCode ?? ''];
    const constraint = problem.facts?.constraint;
    return reason ? { ...problem, reason: constraint ? `${reason} (constraint ${constraint})` : reason } : problem;
  });
  return new RowError(problems, error.index);
}
