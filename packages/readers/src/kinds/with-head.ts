/** Reads ahead until `enough` accepts the size so far, or the source ends. `all` then gives every chunk, from the first. */
export async function withHead<T extends { readonly length: number }>(
  source: AsyncIterable<T>,
  enough: (size: number, chunk: T) => boolean,
): Promise<{ readonly head: readonly T[]; readonly all: AsyncIterable<T> }> {
  const iterator = source[Symbol.asyncIterator]();
  const head: T[] = [];
  let size = 0;
  for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
    head.push(next.value);
    size += next.value.length;
    if (enough(size, next.value)) break;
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
