import type { Problem, Row } from '@rowpipe/core';
import { FormatInference } from '@rowpipe/databases/formats';
import type { TableJob } from '../table-job.ts';
import { Fields } from './fields.ts';
import { RowKeys } from './row-keys.ts';

/**
 * Gives a function that tells what is wrong with the values of a row that is rejected already. It has fields of its
 * own, so that such a row adds no column to the load, and is judged alike wherever it stands in the source.
 */
export function rowReview(job: TableJob): (row: Row) => Problem[] {
  let judge: { inference: FormatInference; fields: Fields; keys: RowKeys } | undefined;
  const open = (): NonNullable<typeof judge> => {
    const context = { ...job.context, notice: () => {} };
    const quiet: TableJob = { ...job, context, options: { ...job.options, unknownColumns: 'ignore' } };
    const inference = new FormatInference(context, job.formats);
    const fields = new Fields(quiet, inference, []);
    return { inference, fields, keys: new RowKeys(quiet, fields) };
  };
  return (given) => {
    judge ??= open();
    const { inference, fields, keys } = judge;
    if (!job.context.shape.columns) fields.learnAny(given);
    const unreadable: Problem[] = [];
    const row = inference.standardizeAlone(given, unreadable);
    return [...unreadable, ...fields.problemsOf(row), ...keys.missingIn(row)];
  };
}
