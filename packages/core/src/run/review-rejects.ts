import type { Batch, Problem, Reject } from '../contracts/batch.ts';
import type { Review, Step } from '../contracts/transformer.ts';
import { foldName } from '../errors/nearest-name.ts';

/** A reject on its way past the later steps, which add what else is wrong with it. */
export interface ReviewedReject extends Reject {
  /** The row's fields that are certain, as the next step would get them. Missing once a step could not tell. */
  readonly known?: unknown;
}

/** The `review` of a step that leaves rows as they are, and has nothing to add. */
export const passReview = <T>({ rows }: Batch<Partial<T>>): Review<T>[] => rows.map((row) => ({ row }));

/** Adds problems, except for fields that have one already: a later check would mostly repeat it in other words. */
export function withProblems(reject: Reject, found: readonly Problem[]): Reject {
  if (found.length === 0) return reject;
  const nameOf = ({ field }: Problem): string | undefined => field && foldName(field);
  const blamed = new Set(reject.problems.map(nameOf));
  const added = found.filter((problem) => problem.field === undefined || !blamed.has(nameOf(problem)));
  return { ...reject, problems: [...reject.problems, ...added] };
}

/**
 * Takes rejects past a step: the `earlier` ones, to which it may add problems, and then its `own`. `trace` renames
 * the fields of the problems that it finds to their source columns.
 */
export async function reviewRejects(
  step: Step<unknown, unknown>,
  earlier: readonly ReviewedReject[],
  own: readonly Reject[],
  trace: (reject: Reject) => Reject,
): Promise<ReviewedReject[]> {
  const started = own.map((reject) => ({ ...reject, known: reject.row }));
  return [...(await review(step, earlier, trace)), ...(await review(step, started))];
}

/** Without `trace`, the rejects are the step's own. */
async function review(
  step: Step<unknown, unknown>,
  rejects: readonly ReviewedReject[],
  trace?: (reject: Reject) => Reject,
): Promise<readonly ReviewedReject[]> {
  const open = rejects.filter(({ known }) => typeof known === 'object' && known !== null);
  if (open.length === 0) return rejects;
  const batch = { rows: open.map(({ known }) => known as object), origins: open.map(({ origin }) => origin) };
  const reviews = (await step.review?.(batch, !trace)) ?? [];
  let next = 0;
  return rejects.map((reject) => {
    if (reject !== open[next]) return reject;
    const { row, problems = [] } = reviews[next++] ?? {};
    const found = trace && problems.length > 0 ? trace({ origin: reject.origin, problems }).problems : [];
    return { ...withProblems(reject, found), known: row };
  });
}
