/** The error of a failed attempt. */
export interface Blame {
  /** Which of the attempt's items it was, where that is known. */
  readonly index?: number;
}

export interface Bisection<T, E extends Blame> {
  /** Handles some of the items, all or none: it must undo its work when it throws. */
  attempt(items: T[]): Promise<unknown>;
  /** Whether an error is the fault of an item. Any other error ends the work. */
  isItemError(error: unknown): error is E;
  /** Called for an item that fails on its own. */
  reject(item: T, error: E): unknown;
  /** Ends the work early. */
  stopped?(): boolean;
  /** The error of an attempt at all the items that has been made already. */
  readonly known?: E;
  /** Items that will probably fail, and so are tried alone. */
  readonly likely?: ReadonlySet<T>;
}

/**
 * Handles items in their order, as many at a time as succeed. After a failure it goes on with the items before the
 * position that the error gives, or with half as many, and after a success with twice as many. An item is rejected
 * only when it fails alone, so the outcome is that of handling one after another.
 */
export async function bisect<T, E extends Blame>(items: readonly T[], work: Bisection<T, E>): Promise<void> {
  const { likely } = work;
  const marked = likely?.size ? [...items.keys()].filter((at) => likely.has(items[at])).reverse() : [];
  let size = items.length;
  /** The next item to try alone. */
  let alone = -1;
  let known = work.known;
  for (let start = 0; start < items.length && !work.stopped?.(); known = undefined) {
    while ((marked.at(-1) ?? start) < start) marked.pop();
    if (alone < start) alone = marked.at(-1) ?? -1;
    const end = alone === start ? start + 1 : Math.min(start + size, alone > start ? alone : items.length);
    try {
      if (known) throw known;
      await work.attempt(items.slice(start, end));
      if (end - start === size) size *= 2;
      start = end;
    } catch (error) {
      if (!work.isItemError(error)) throw error;
      if (end - start === 1 && !known) await work.reject(items[start++], error);
      else if (error.index === undefined || error.index >= end - start) size = Math.ceil((end - start) / 2);
      else {
        alone = start + error.index;
        // The next bad item is probably about as far off, and what is sent beyond it is sent in vain.
        size = Math.max(64, error.index * 4);
      }
    }
  }
}
