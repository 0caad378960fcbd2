import { type Origin, type Row, rowByRow, type Shape, type StepContext, type Transformer } from '@rowpipe/core';

export interface RowChange {
  readonly shape: Shape;
  /** Gives a new row, or throws `rejectRow(…)`. It has no state and no side effects. */
  change(row: Row, origin?: Origin): Row;
}

/** A step that changes each row by itself and, unlike `map`, declares the shape that it leaves. */
export function rowStep(plan: (context: StepContext) => RowChange): Transformer {
  return {
    open(context) {
      const { shape, change } = plan(context);
      return { shape, transform: (batch) => rowByRow(batch, change), salvage: change, rolledBack: () => {} };
    },
  };
}
