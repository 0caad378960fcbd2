/** Reads ahead until `enough` says so or the source ends. `all` then gives every chunk, from the first. */
export async function withHead<T>(
  source: AsyncIterable<T>,
  enough: (chunk: T) => boolean,
): Promise<{ readonly head: readonly T[]; readonly all: AsyncIterable<T> }> {
  const iterator = source[Symbol.asyncIterator]();
  const head: T[] = [];
  for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
    head.push(next.value);
    if (enough(next.value)) break;
  }
  async function* all(): AsyncGenerator<T> {
    try {
      yield* head;
      head.length = 0;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head, all: all() };
}
