import {
  type Batch,
  type Origin,
  problemsOf,
  type Review,
  type Row,
  rowByRow,
  type Shape,
  type StepContext,
  type Transformer,
} from '@rowpipe/core';

export interface RowChange {
  readonly shape: Shape;
  /** Gives a new row, or throws `rejectRow(…)`. It has no state and no side effects. */
  change(row: Row, origin?: Origin): Row;
  /** In place of `change` for a row that is rejected already, in which an absent field is one that is not known. */
  review?(row: Row): Row;
}

function reviewOf(change: (row: Row) => Row, row: Row): Review {
  try {
    return { row: change(row) };
  } catch (error) {
    const problems = problemsOf(error);
    if (!problems) throw error;
    return { problems };
  }
}

/** A step that changes each row by itself and, unlike `map`, declares the shape that it leaves. */
export function rowStep(plan: (context: StepContext) => RowChange): Transformer {
  return {
    open(context) {
      const { shape, change, review: known = change } = plan(context);
      const review = ({ rows }: Batch): Review[] => rows.map((row) => reviewOf(known, row));
      return { shape, transform: (batch) => rowByRow(batch, change), salvage: change, review, rolledBack: () => {} };
    },
  };
}
