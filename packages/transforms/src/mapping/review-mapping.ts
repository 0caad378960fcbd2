import { type Batch, type Origin, type Problem, problemsOrThrow, type Review, type Row } from '@rowpipe/core';
import { isPure } from '../converters/index.ts';
import type { SourceFinder } from '../paths/index.ts';
import { bindField } from './bound-field.ts';
import type { CompiledField } from './compile-field.ts';
import type { RowMapper } from './row-mapper.ts';

/** Whether a field can be worked out without calling a function of the user's, which may have side effects. */
const isHarmless = (field: CompiledField): boolean =>
  field.kind !== 'computed' && !field.when && field.converters.every(isPure);

/** What a mapping can tell of rows that are rejected already. */
export function reviewMapping(mapper: RowMapper, finder: SourceFinder): (batch: Batch) => Promise<Review[]> {
  // A default may be a function, so a value that it would replace counts as not known.
  const fields = mapper.fields.map(({ field }) => bindField({ ...field, default: undefined }, finder));
  const review = async (row: Row, origin: Origin): Promise<Review> => {
    const values: unknown[] = [];
    const problems: Problem[] = [];
    for (const [at, { field, sources, evaluate }] of fields.entries()) {
      try {
        if (!isHarmless(field) || sources.some(({ read }) => read(row) === undefined)) continue;
        const value = await evaluate(row, origin, row);
        if (value !== null || !mapper.fields[at].field.default) values[at] = value;
      } catch (error) {
        const found = problemsOrThrow(error);
        const name = sources.map((source) => source.name).join(', ') || field.target;
        for (const problem of found) problems.push({ ...problem, field: problem.field ?? name });
      }
    }
    return { row: mapper.build(row, values), problems };
  };
  return async ({ rows, origins }) => {
    const reviews: Review[] = [];
    for (const [at, row] of rows.entries()) reviews.push(await review(row, origins[at]));
    return reviews;
  };
}
