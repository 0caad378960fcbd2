import type { Problem } from '@rowpipe/core';
import type { TableRules } from './table-options.ts';

/** What to do with a row. An `update` that finds no difference writes nothing, and counts as unchanged. */
export type RowAction = 'insert' | 'update' | 'skip' | 'reject';

export type DuplicateRules = Partial<Pick<TableRules, 'mode' | 'updateOnly'>> & Pick<TableRules, 'onDuplicate'>;

/** Whether a row can change the stored row that has its key. */
export const updatesDuplicates = ({ onDuplicate }: TableRules): boolean =>
  onDuplicate === 'update' || onDuplicate === 'updateIfNewer';

/**
 * The one duplicate policy of all databases. `matches` is the number of stored rows with the row's key.
 * `isNewer` is called only under `updateIfNewer`, and only when there is one stored row to compare with.
 */
export function actionFor(rules: DuplicateRules, matches: number, isNewer = (): boolean => true): RowAction {
  if (rules.mode === 'prune') return 'skip';
  if (matches === 0) return rules.updateOnly ? 'skip' : 'insert';
  if (matches > 1 || rules.onDuplicate === 'fail') return 'reject';
  return rules.onDuplicate === 'skip' || (rules.onDuplicate === 'updateIfNewer' && !isNewer()) ? 'skip' : 'update';
}

export interface DuplicateKey {
  readonly table: string;
  /** The key as the table names it. */
  readonly columns: readonly string[];
  /** The key as the row names it, and its values. */
  readonly fields: readonly string[];
  readonly values: readonly unknown[];
  readonly matches: number;
}

/** Why `actionFor` rejected a row. */
export function duplicateProblem({ table, columns, fields, values, matches }: DuplicateKey): Problem {
  const { reason, ...coded } =
    matches > 1
      ? {
          reason: `matches ${matches} rows of ${table}`,
          reasonCode: 'SEVERAL_MATCHES',
          facts: { table, count: matches },
        }
      : { reason: `is in ${table} already`, reasonCode: 'ALREADY_EXISTS', facts: { table, columns } };
  return fields.length === 1
    ? { code: 'DUPLICATE_KEY', field: fields[0], value: values[0], reason, ...coded }
    : { code: 'DUPLICATE_KEY', value: values, reason: `(${fields.join(', ')}) ${reason}`, ...coded };
}
