/** How long detection waits for its full sample, before it makes do with what a slow stream has sent. */
const PATIENCE_MS = 1000;

/** What detection wants of a source's next pieces. Each function is asked about all that has been gathered. */
export interface Gathering<T> {
  /** Takes one more piece, and tells whether the sample is full. */
  add(piece: T): boolean;
  /** Whether a sample that is not full will do, once the source has proved slow. By default it will not. */
  willDo?(): boolean;
}

/** The pieces of a source, from which a sample can be gathered without waiting for ever on a slow one. */
export class Lookahead<T> {
  /** The source has no more pieces. */
  ended = false;
  readonly #pieces: AsyncIterator<T>;
  #pending: Promise<IteratorResult<T>> | undefined;

  constructor(pieces: AsyncIterable<T>) {
    this.#pieces = pieces[Symbol.asyncIterator]();
  }

  async next(): Promise<T | undefined> {
    if (this.ended) return undefined;
    const asked = this.#pending ?? this.#pieces.next();
    this.#pending = undefined;
    const { done, value } = await asked;
    this.ended = done === true;
    return done ? undefined : value;
  }

  /** Hands pieces over until the sample is full, the source ends, or the source is slow and the sample will do. */
  async gather({ add, willDo }: Gathering<T>): Promise<void> {
    let late = false;
    let wake = (): void => {};
    const timer = setTimeout(() => {
      late = true;
      wake();
    }, PATIENCE_MS);
    try {
      while (!this.ended) {
        this.#pending ??= this.#pieces.next();
        const pending = this.#pending;
        const arrived = await new Promise<boolean>((resolve) => {
          // A turn later, so that a source which was only held up by a busy process still comes first.
          wake = () => setImmediate(resolve, false);
          if (late) wake();
          const arrive = (): void => resolve(true);
          pending.then(arrive, arrive);
        });
        if (!arrived && willDo?.()) return;
        const piece = await this.next();
        if (piece !== undefined && add(piece)) return;
      }
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    const closing = this.#pieces.return?.();
    // A source that is still waiting for input cannot answer before the run's signal ends that wait.
    if (this.#pending) closing?.catch(() => {});
    else await closing;
  }
}
