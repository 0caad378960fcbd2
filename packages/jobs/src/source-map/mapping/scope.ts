import { isThenable, problemsOf, type Row, rejectRow } from '@rowpipe/core';
import { LOOP } from '@rowpipe/transforms/paths';
import { type Path, pathText } from '../syntax/tree.ts';

/** A source row, with the item at which each open loop stands. */
export interface Scope {
  readonly row: Row;
  /** The innermost loop, as the text of its path. */
  readonly loop?: string;
  readonly item?: unknown;
  readonly index?: number;
  readonly outer?: Scope;
}

/** `data` is the current data. The result may be a promise. */
export type Evaluate = (scope: Scope, data: unknown) => unknown;

export function scopeOf(scope: Scope, loop: string): Scope | undefined {
  let found: Scope | undefined = scope;
  while (found && found.loop !== loop) found = found.outer;
  return found;
}

/** A path with the positions at which its loops stand, such as `Image.2.position`. */
function nameIn(scope: Scope, path: Path): string {
  const positionAt = (at: number): unknown => scopeOf(scope, pathText(path.slice(0, at + 1)))?.index;
  return path.map((segment, at) => (segment === LOOP ? (positionAt(at) ?? LOOP) : segment)).join('.');
}

/** Wraps `evaluate`, so that a reject without a field gets this path as its field. */
export function blaming(path: Path, evaluate: Evaluate): Evaluate {
  if (path.length === 0) return evaluate;
  const blame = (scope: Scope, error: unknown): never => {
    const [problem] = problemsOf(error) ?? [];
    if (!problem || problem.field !== undefined) throw error;
    throw rejectRow(problem.reason, { ...problem, field: nameIn(scope, path) });
  };
  return (scope, data) => {
    try {
      const value = evaluate(scope, data);
      return isThenable(value) ? value.then(undefined, (error) => blame(scope, error)) : value;
    } catch (error) {
      return blame(scope, error);
    }
  };
}

/** Maps items one after the other, and gives a promise only if `work` does. */
export function inTurn<T>(items: readonly T[], work: (item: T) => unknown): unknown[] | Promise<unknown[]> {
  const results: unknown[] = [];
  const finish = async (pending: unknown): Promise<unknown[]> => {
    results.push(await pending);
    while (results.length < items.length) results.push(await work(items[results.length]));
    return results;
  };
  for (const item of items) {
    const result = work(item);
    if (isThenable(result)) return finish(result);
    results.push(result);
  }
  return results;
}
